"""Clauses over unary numbers, and the check of an LRAT refutation."""

from .network import Wrong, require

Number = list[int]  # x[i - 1] is the literal "x is at least i"
Amounts = dict[int, int]  # for each amount above 0 that a number may have, "it has that"
TRUE = 1


def at(x: Number, i: int) -> int:
    """The literal "x is at least i"."""
    if i == 0:
        return TRUE
    return x[i - 1] if i <= len(x) else -TRUE


class Formula:
    def __init__(self) -> None:
        self.variables = TRUE
        self.clauses: list[list[int]] = []

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != -TRUE])

    def number(self, k: int) -> Number:
        x = [self.variable() for _ in range(k)]
        for i in range(1, k):
            self.add(-x[i], x[i - 1])
        return x

    def sum(self, terms: list[Number], k: int) -> Number:
        """The sum of the terms, which may be at most k."""
        terms = [x for x in terms if x]
        if not terms:
            return []
        if len(terms) == 1:
            self.add(-at(terms[0], k + 1))
            return terms[0][:k]
        half = len(terms) // 2
        left, right = self.sum(terms[:half], k), self.sum(terms[half:], k)
        t = self.number(min(len(left) + len(right), k))
        for a in range(len(left) + 1):
            for b in range(min(len(right), k + 1 - a) + 1):
                self.add(-at(left, a), -at(right, b), at(t, a + b))
                self.add(at(left, a + 1), at(right, b + 1), -at(t, a + b + 1))
        return t

    def limit(self, terms: list[Number], k: int) -> None:
        if sum(len(x) for x in terms) > k:
            self.sum(terms, k)

    def amount(self, number: Amounts, amount: int, k: int) -> int:
        """The literal for an amount of a number that may be at most k. It is made if it is new."""
        if amount == 0:
            return TRUE
        if amount > k:
            return -TRUE
        if amount not in number:
            number[amount] = self.variable()
        return number[amount]

    def weighted_sum(self, terms: list[Amounts], k: int) -> Amounts:
        if len(terms) <= 1:
            return terms[0] if terms else {}
        half = len(terms) // 2
        left, right = self.weighted_sum(terms[:half], k), self.weighted_sum(terms[half:], k)
        total: Amounts = {}
        for a, has_a in [(0, TRUE), *sorted(left.items())]:
            for b, has_b in [(0, TRUE), *sorted(right.items())]:
                self.add(-has_a, -has_b, self.amount(total, a + b, k))
        return total

    def equal(self, x: Number, y: Number) -> None:
        for i in range(1, max(len(x), len(y)) + 1):
            self.add(-at(x, i), at(y, i))
            self.add(at(x, i), -at(y, i))

    def ordered(self, x: list[int], y: list[int]) -> None:
        """The word x is lexicographically no less than y."""
        equal_so_far = TRUE
        for p, q in zip(x, y, strict=True):
            v = self.variable()
            self.add(-equal_so_far, p, -q)
            self.add(-equal_so_far, p, v)
            self.add(-equal_so_far, -q, v)
            equal_so_far = v


def check_refutation(formula: Formula, steps: list[str]) -> None:
    clauses = formula.clauses.copy()
    for step in steps:
        number, *rest = map(int, step.split())
        require(number == len(clauses) + 1, f"step {number} should be {len(clauses) + 1}")
        end = rest.index(0)
        literals, hints = rest[:end], rest[end + 1 :]
        require(hints and hints.pop() == 0, f"step {number} does not end in 0")
        require(all(0 < i < number for i in hints), f"step {number} names no earlier clause")
        if not follows(literals, [clauses[i - 1] for i in hints]):
            raise Wrong(f"step {number} does not follow by unit propagation")
        clauses.append(literals)
    require(steps and not clauses[-1], "the proof does not end in the empty clause")


def follows(literals: list[int], hints: list[list[int]]) -> bool:
    false = set(literals)
    if any(-literal in false for literal in literals):
        return True
    for hint in hints:
        not_false = set(hint) - false
        if len(not_false) == 0:
            return True
        if len(not_false) > 1:
            return False
        false.add(-not_false.pop())
    return False
