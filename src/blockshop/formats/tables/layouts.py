"""The kinds of table, and what people call their columns."""

from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal["jobs", "traffic", "schedule", "receivers"]


class Layout(NamedTuple):
    """`headings` gives each field's headings, best first, in lower case and without separators.

    No heading is a single letter, since that may be a machine with a 0/1 column of its own.
    """

    kind: Kind
    required: tuple[str, ...]
    headings: dict[str, str]
    unused: str = ""  # headings that belong in such a table but are not needed, and so are not worth a warning


QUANTITIES = frozenset({"duration", "release", "deadline", "start", "end", "period", "tuning", "resolution", "bytes"})
LISTS = frozenset({"machines", "destinations", "machine_order"})
VAGUE_DURATIONS = ("time", "length", "len")

_JOB = "job jobid jobname jobs jobno jobnumber task taskid taskname packet packetid id name"
_SOURCE = "source src sourceid sourcenode srcnode sender transmitter talker from origin tx"
_DESTINATIONS = (
    "destinations destination dst dsts dest dests destinationids destinationid destinationnodes destinationnode "
    "receivers receiver listeners listener targets target to rx"
)
_MACHINES = (
    "machines machine machineids machineid machinelist channels channel wavelengths wavelength resources resource"
)
_BYTES = "bytes size packetsize framesize messagesize payloadsize payload length len packetlength framelength bits"
_RELEASE = "release releasetime releasedate releases ready readytime arrival arrivaltime earlieststart earliest"
_DEADLINE = "deadline deadlines deadlinetime due duedate duetime latestend latestfinish"

JOBS = Layout(
    "jobs",
    ("duration", "machines"),
    {
        "job": _JOB,
        "duration": "duration durations processingtime proctime processing runtime dur " + " ".join(VAGUE_DURATIONS),
        "machines": f"{_MACHINES} {_DESTINATIONS}",
        "release": _RELEASE,
        "deadline": _DEADLINE,
        "source": _SOURCE,
        "tuning": "tuning tuningtime",
        "resolution": "resolution",
        "machine_order": "machineorder",
    },
)
TRAFFIC = Layout(
    "traffic",
    ("source", "destinations", "bytes"),
    {
        "packet": "packet packetid packetname message messageid msg frame frameid flow flowid stream job id name",
        "source": _SOURCE,
        "destinations": _DESTINATIONS,
        "bytes": _BYTES,
        "release": _RELEASE,
        "deadline": _DEADLINE,
    },
)
STREAMS = Layout(
    "traffic",
    ("stream", "source", "destinations", "bytes", "period"),
    {
        "stream": "stream streamid id",
        "source": _SOURCE,
        "destinations": _DESTINATIONS,
        "bytes": _BYTES,
        "period": "period",
        "deadline": _DEADLINE,
        "jitter": "jitter",
    },
)
SCHEDULE = Layout(
    "schedule",
    ("job", "start", "end", "machines"),
    {
        "job": _JOB,
        "start": "start starttime begin",
        "end": "end endtime finish finishtime completion stop",
        "machines": _MACHINES,
        "resolution": "resolution",
    },
    unused="sender source duration bytes receivers frequenciesthz wavelengthsnm",
)
RECEIVERS = Layout(
    "receivers",
    ("node", "channel"),
    {
        "node": "node nodes nodeid nodename receiver receivers destination dst dest station host name id",
        "channel": "channel channels channelid channelname ch wavelength lambda machine",
    },
)
LAYOUTS = (STREAMS, TRAFFIC, JOBS, SCHEDULE, RECEIVERS)
