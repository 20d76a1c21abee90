"""The controller table."""

from gaitsmith.control.cpg import Cpg, CpgWeights
from gaitsmith.control.cpg_space import CpgSpace
from gaitsmith.control.interface import Kind

KINDS = {
    "cpg": Kind(
        weights=CpgWeights,
        space=CpgSpace,
        build=Cpg,
        outputs=CpgWeights.outputs,
        sensors=CpgWeights.sensors,
        speeds=CpgWeights.speeds,
        live=CpgWeights.live,
    ),
}
