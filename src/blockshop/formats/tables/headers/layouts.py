"""The kinds of table, and what people call their columns."""

from typing import NamedTuple

from blockshop.formats.request import Kind


class Layout(NamedTuple):
    """`headings` gives each field's headings, best first, in lower case and without separators.

    No heading is a single letter, since that may be a machine with a 0/1 column of its own.
    """

    kind: Kind
    description: str
    required: tuple[str, ...]
    headings: dict[str, str]
    unused: str = ""  # a pattern of headings that belong in such a table but are not needed, so not worth a warning


def _each(firsts: str, lasts: str) -> str:
    return " ".join(first + last for first in firsts.split() for last in lasts.split())


TIMES = frozenset(
    {"duration", "release", "deadline", "start", "end", "period", "jitter", "tuning", "switching", "resolution"}
)
QUANTITIES = TIMES | {"bytes", "fibre"}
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
_MESSAGE = "message msg frame packet pkt pdu stream flow vl virtuallink"
_NODE = "node nodes nodeid nodename name id ecu ecus es endsystem endsystems station host device address addr ip mac"
_CHANNEL = "channel channels channelid channelname ch wavelength lambda machine frequency"

CAPTURE_TIMES = "frametimerelative frametimeepoch wscoltime wscolclstime frametime frametimeutc"
CLOCK_TIMES = f"time timestamp times ts epoch epochtime unixtime relativetime timerelative reltime {CAPTURE_TIMES}"
STREAM_IDS = f"stream streamid {_each(_MESSAGE, 'name')} id"
OFFSETS = "offset phase timeoffset startoffset releaseoffset initialoffset startdelay startdelaytime"
LATENCIES = _each("max maximum e2e endtoend", "latency delay deadline") + " latencybound latencylimit latency"
CYCLE_TIMES = f"{_each(_MESSAGE, 'cycletime')} genmsgcycletime cycletime bag bandwidthallocationgap"
FREQUENCIES = "frequency freq rate " + _each(
    f"update refresh send tx transmit transmission sample {_MESSAGE}", "rate frequency"
)
CAPTURED_SOURCES = "wscolsource wscoldefsrc ipsrc ipsrchost ipv6src ethsrc ethsrcresolved wlansa"
CAPTURED_DESTINATIONS = "wscoldestination wscoldefdst ipdst ipdsthost ipv6dst ethdst ethdstresolved wlanda"

JOBS = Layout(
    "jobs",
    "a jobs table",
    ("duration", "machines"),
    {
        "job": _JOB,
        "duration": "duration durations processingtime proctime processing runtime dur " + " ".join(VAGUE_DURATIONS),
        "machines": f"{_MACHINES} {_DESTINATIONS}",
        "release": _RELEASE,
        "deadline": _DEADLINE,
        "source": _SOURCE,
        "tuning": "tuning tuningtime",
        "switching": "switching switchingtime",
        "lasers": "lasers",
        "resolution": "resolution",
        "machine_order": "machineorder",
    },
)
TRAFFIC = Layout(
    "traffic",
    "a traffic table",
    ("source", "destinations", "bytes"),
    {
        "packet": "packet packetid packetname message messageid msg frame frameid flow flowid stream job id name "
        f"{_each(_MESSAGE, 'name')} {_each(_MESSAGE, 'id no number')} vl virtuallink pdu canid identifier no",
        "source": f"{_SOURCE} sources senders transmitters talkers publisher producer ecutx nodetx "
        f"{_each('source src sender sending send transmitter transmitting transmit talker tx from', _NODE)} "
        f"{CAPTURED_SOURCES}",
        "destinations": f"{_DESTINATIONS} sinks sink subscribers subscriber consumers consumer recipients ecurx noderx "
        f"{_each('destination dest dst receiver receiving receive listener target rx to', _NODE + ' list')} "
        f"{CAPTURED_DESTINATIONS}",
        "bytes": f"{_BYTES} {_each(_MESSAGE + ' payload', 'length len size bytes')} datalength datasize lmax smax mfs "
        f"{_each('max maximum', 'framesize framelength frame packetsize messagesize size length payload payloadsize')} "
        f"dlc {_each(_MESSAGE, 'dlc')} datalengthcode octets numbytes nbytes totalbytes wscollength framecaplen iplen",
        "period": f"period {CYCLE_TIMES} interval cycle periodicity periodtime cyclictime repetitiontime "
        f"{_each(f'{_MESSAGE} send tx transmit transmission update', 'period interval cycle')} {FREQUENCIES}",
        "release": f"{_RELEASE} {OFFSETS} sendtime starttime start {CLOCK_TIMES}",
        "deadline": f"{_DEADLINE} relativedeadline {LATENCIES}",
        "jitter": "jitter maxjitter jittermax jitterlimit jitterbound jmax",
        "signal": "signal signalname signame signals",
    },
    unused="sig(nal)?[a-z].*|(start|end)(bit|byte).*|byteorder.*|(wscol)?(protocol|info)",
)
SCHEDULE = Layout(
    "schedule",
    "a schedule",
    ("job", "start", "end", "machines"),
    {
        "job": _JOB,
        "start": "start starttime begin",
        "end": "end endtime finish finishtime completion stop",
        "machines": _MACHINES,
        "resolution": "resolution",
    },
    unused="sender|source|duration|bytes|receivers|frequenciesthz|wavelengthsnm|tuningreceivers|(launch|tuneat)[pnum]?s",
)
TIMETABLE = Layout(
    "timetable",
    "a plan's table by stream",
    ("sender", "stream", "channels", "start", "period"),
    {field: field for field in ("sender", "stream", "channels", "start", "period")},
)
RECEIVERS = Layout(
    "receivers",
    "a receivers table",
    ("node", "channel"),
    {
        "node": "node nodes nodeid nodename receiver receivers destination dst dest station host name id ecu",
        "channel": _CHANNEL,
    },
)
SENDERS = Layout(
    "senders",
    "a senders table",
    ("node", "channel"),
    {
        "node": "node nodes nodeid nodename sender senders transmitter source src talker station host name id ecu",
        "channel": _CHANNEL,
    },
)
DISTANCES = Layout(
    "distances",
    "a distances table",
    ("node", "fibre"),
    {
        "node": "node nodes nodeid nodename station host name id ecu sender receiver",
        "fibre": "fibre fiber fibrelength fiberlength distance length cablelength metres meters km delay "
        "propagationdelay propagation fibredelay fiberdelay latency",
    },
)
LAYOUTS = (TRAFFIC, JOBS, SCHEDULE, TIMETABLE, RECEIVERS, SENDERS, DISTANCES)
NODE_TABLES = (RECEIVERS, SENDERS, DISTANCES)
LAYOUT_OF = {layout.kind: layout for layout in LAYOUTS}
