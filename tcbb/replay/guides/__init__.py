"""Each algorithm's pseudocode, sentences and questions, one module each."""

from tcbb.replay.guide import Guide
from tcbb.replay.guides.astar import AStarGuide
from tcbb.replay.guides.astar_mero import MeroGuide
from tcbb.replay.guides.dfbb import DfbbGuide
from tcbb.replay.guides.dp import DpGuide
from tcbb.replay.guides.etcbb import EtcbbGuide
from tcbb.replay.guides.grec import GrecGuide
from tcbb.replay.guides.tcbb import TcbbGuide

GUIDES: dict[str, type[Guide]] = {
    "etcbb": EtcbbGuide,
    "tcbb": TcbbGuide,
    "dfbb": DfbbGuide,
    "astar": AStarGuide,
    "astar-mero": MeroGuide,
    "grec": GrecGuide,
    "dp": DpGuide,
}
