# Every name that `blockshop` exports. Type checkers read this file, and so does `lazy_loader`.

from . import algorithms as algorithms
from . import examples as examples
from . import instances as instances
from . import network as network
from . import report as report
from .batch import solve_batch as solve_batch
from .comparison import compare_algorithms as compare_algorithms
from .comparison import compare_designs as compare_designs
from .formats import from_matrix as from_matrix
from .formats import from_table as from_table
from .formats import read as read
from .formats import read_distances as read_distances
from .formats import read_plan as read_plan
from .formats import read_receivers as read_receivers
from .formats import read_result as read_result
from .formats import read_senders as read_senders
from .formats import read_traffic as read_traffic
from .formats import write as write
from .instances import generate as generate
from .model.bounds import lower_bound as lower_bound
from .model.errors import BlockshopError as BlockshopError
from .model.errors import BlockshopWarning as BlockshopWarning
from .model.errors import InputError as InputError
from .model.errors import PreconditionError as PreconditionError
from .model.instance import Instance as Instance
from .model.instance import Job as Job
from .model.result import Interrupted as Interrupted
from .model.result import Result as Result
from .model.schedule import Block as Block
from .model.schedule import Schedule as Schedule
from .model.verifier import Violation as Violation
from .model.verifier import verify as verify
from .network import Packet as Packet
from .network import Plan as Plan
from .network import Stream as Stream
from .network import Traffic as Traffic
from .network import plan as plan
from .network.simulation import Study as Study
from .network.simulation import simulate as simulate
from .solver import solve as solve

__version__: str
