"""One study a file, or a folder where it needs several. `STUDIES` has the one behind each view."""

from ..framework.study import Study
from .curve.study import CurveStudy
from .drift.study import DriftStudy
from .gram.study import GramStudy
from .kernel.study import KernelStudy
from .learn.study import LearnStudy
from .mmd.study import MMDStudy
from .overview import OverviewStudy
from .picture.study import PictureStudy
from .points import PointsStudy
from .predict.study import PredictStudy
from .quantize.study import QuantizeStudy
from .size.study import SizeStudy

STUDIES: dict[str, type[Study]] = {
    "points": PointsStudy,
    "kernel": KernelStudy,
    "curve": CurveStudy,
    "picture": PictureStudy,
    "gram": GramStudy,
    "learn": LearnStudy,
    "quantize": QuantizeStudy,
    "mmd": MMDStudy,
    "predict": PredictStudy,
    "size": SizeStudy,
    "drift": DriftStudy,
    "data": OverviewStudy,
}
