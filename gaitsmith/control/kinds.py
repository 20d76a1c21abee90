"""The controller table."""

from gaitsmith.control.cpg.controller import Cpg, CpgWeights
from gaitsmith.control.cpg.space import CpgOptions, CpgSpace
from gaitsmith.control.hybrid.controller import Hybrid, HybridWeights
from gaitsmith.control.hybrid.space import HybridOptions, HybridSpace
from gaitsmith.control.interface import Kind
from gaitsmith.control.neural_cpg.controller import NeuralCpg, NeuralCpgWeights
from gaitsmith.control.neural_cpg.space import NeuralCpgOptions, NeuralCpgSpace
from gaitsmith.control.perceptron.controller import Perceptron, PerceptronWeights
from gaitsmith.control.perceptron.space import PerceptronOptions, PerceptronSpace
from gaitsmith.control.serpentine.controller import Serpentine, SerpentineWeights
from gaitsmith.control.serpentine.space import SerpentineOptions, SerpentineSpace
from gaitsmith.control.sine.controller import Sine, SineWeights
from gaitsmith.control.sine.space import SineOptions, sine_space

KINDS = {
    "cpg": Kind(CpgWeights, Cpg, CpgSpace, CpgOptions),
    "hybrid": Kind(HybridWeights, Hybrid, HybridSpace, HybridOptions, starts_from=("cpg",)),
    "neural_cpg": Kind(NeuralCpgWeights, NeuralCpg, NeuralCpgSpace, NeuralCpgOptions),
    "perceptron": Kind(PerceptronWeights, Perceptron, PerceptronSpace, PerceptronOptions),
    "serpentine": Kind(
        SerpentineWeights, Serpentine, SerpentineSpace, SerpentineOptions, mixes_bodies=True
    ),
    "sine": Kind(SineWeights, Sine, sine_space, SineOptions),
}
