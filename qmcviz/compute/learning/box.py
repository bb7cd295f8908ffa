"""Learning that minimises the box discrepancy (Avron et al., 2016)."""

from .problem import OnStep, Problem, descend


def move_all(problem: Problem, on_step: OnStep) -> None:
    """Minimise E over every coordinate of every frequency."""
    box, weights = problem.box, problem.weights
    on_step(problem.frequencies, weights, box(problem.frequencies, weights))
    descend(
        lambda w: box.with_gradient(w, weights),
        problem.frequencies,
        problem.optimizer,
        problem.max_iter,
        lambda w, error: on_step(w, weights, error),
    )
