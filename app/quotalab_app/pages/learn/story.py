"""A step's words: the scene, the prediction, the goal, and the explanation once it is met."""

from htpy import Node, div, h2, h3, li, p, section, small, span, strong, ul

from quotalab_app.lessons.lesson import Claim, Words
from quotalab_app.lessons.numbers import Numbers, right_answer
from quotalab_app.markup import action, inline_markdown, markdown
from quotalab_app.pages.learn.marks import Mark
from quotalab_app.words.glossary import Term


def _goal(numbers: Numbers, goal: Claim) -> Node:
    is_met, first = numbers.holds(goal), goal.condition[0]
    value = numbers.text(first.left)
    return li(class_={"met": is_met})[
        span(".tick", role="img", aria_label="Met" if is_met else "Not met")["✓" * is_met],
        span[inline_markdown(numbers.fill(goal.words))],
        strong[value, small["not quite"] if numbers.misses_by_rounding(first) else None],
    ]


def goals(numbers: Numbers) -> Node:
    """Each goal, whether it is met, and the learner's present value."""
    return ul(".goals", aria_label="Goals")[(_goal(numbers, goal) for goal in numbers.step.goals)]


def story(numbers: Numbers, mark: Mark | None, place: str, onward: str) -> Node:
    step, seen = numbers.step, set[Term]()

    def prose(words: Words) -> Node:
        return markdown(numbers.fill(words), seen)

    def answer(index: int) -> Node:
        return inline_markdown(numbers.fill(step.answers[index].words))

    parts: list[Node] = [p(".muted")[place], h2[step.title]]
    if mark is None:
        choices = (action(answer(n), "predict", str(n)) for n in range(len(step.answers)))
        parts += [prose(step.scene), h3["Predict"], prose(step.question), div(".answers")[choices]]
    elif not mark.done:
        parts += [
            div(".scene")[prose(step.scene)],
            h3["Find out"],
            prose(step.question),
            p(".message")["You predicted: ", strong[answer(mark.answer)]],
            prose(step.task),
            p(".muted")["When every line of your goal is ticked, choose See why."],
        ]
    else:
        right = right_answer(step)
        verdict: Node = ["You predicted it: ", strong[answer(right)]]
        if mark.answer != right:
            said = span(".said")["You predicted: ", answer(mark.answer)]
            verdict = ["The simulation says: ", strong[answer(right)], said]
        parts += [
            h3(".better")["✓ Goal met"],
            prose(step.question),
            p(class_=["message", "good" if mark.answer == right else "unsure"])[verdict],
            prose(step.explanation),
            action(onward, "next", classes="primary"),
        ]
    return section(".story", id="story", aria_live="polite")[parts]
