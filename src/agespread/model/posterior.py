"""The log posterior density and its gradient, on the parameters' natural scales."""

import warnings
from collections.abc import Callable

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from agespread.compiled import compiling
from agespread.model.inputs import ModelInputs
from agespread.model.likelihood import Likelihood
from agespread.model.parameters import Layout
from agespread.model.priors import prior_model

Density = Callable[[np.ndarray], tuple[float, np.ndarray]]


def compile_prior(inputs: ModelInputs) -> Density:
    """The PyMC priors as one function of the flat vector, compiled by Numba so that no C compiler is needed."""
    layout = Layout(inputs)
    flat = pt.tensor("parameters", shape=(layout.size,))
    model = prior_model(inputs)
    values = {model[name]: flat[part].reshape(layout.shapes[name]) for name, part in layout.slices.items()}
    terms = pm.logprob.basic.conditional_logp({variable: value.copy() for variable, value in values.items()})
    density = pt.add(*(term.sum() for term in terms.values()))
    density = pm.pytensorf.rewrite_pregrad(density)
    with pytensor.config.change_flags(cxx=""), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Loop fusion failed")
        # No checks are needed: the change of variables keeps every parameter within its bounds.
        mode = pytensor.compile.get_mode("NUMBA").including("local_remove_check_parameter")
        outputs: list = [density, pt.grad(density, flat)]
        return pytensor.function([flat], outputs, mode=mode, trust_input=True)


class Posterior:
    def __init__(self, inputs: ModelInputs, threads: int = 1) -> None:
        self.inputs = inputs
        self.layout = Layout(inputs)
        self.likelihood = Likelihood(inputs, threads)
        self.prior = compile_prior(inputs)
        with compiling():  # the first call compiles, or loads from the cache
            self(np.full(self.layout.size, 0.1))

    def __call__(self, flat: np.ndarray) -> tuple[float, np.ndarray]:
        prior, prior_gradient = self.prior(flat)
        likelihood, gradient = self.likelihood(flat)
        return float(prior) + likelihood, prior_gradient + gradient
