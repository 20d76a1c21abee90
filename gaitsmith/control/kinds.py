"""The controller table."""

from gaitsmith.control.cpg import Cpg, CpgWeights
from gaitsmith.control.cpg_space import CpgOptions, CpgSpace
from gaitsmith.control.hybrid import Hybrid, HybridWeights
from gaitsmith.control.hybrid_space import HybridOptions, HybridSpace
from gaitsmith.control.interface import Kind
from gaitsmith.control.neural_cpg import NeuralCpg, NeuralCpgWeights
from gaitsmith.control.neural_cpg_space import NeuralCpgOptions, NeuralCpgSpace
from gaitsmith.control.perceptron import Perceptron, PerceptronWeights
from gaitsmith.control.perceptron_space import PerceptronOptions, PerceptronSpace
from gaitsmith.control.serpentine import Serpentine, SerpentineWeights
from gaitsmith.control.serpentine_space import SerpentineOptions, SerpentineSpace
from gaitsmith.control.sine import Sine, SineWeights
from gaitsmith.control.sine_space import SineOptions, sine_space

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
