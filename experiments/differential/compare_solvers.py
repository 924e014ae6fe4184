#!/usr/bin/env python3
"""Compares `quasar solve` with Z3 and cvc5 on generated SMT-LIB 2.6 scripts.

It exits with 1 on a contradiction.
The scripts exercise the language and not the search: scopes, names, definitions and the theory of integers.
No divisor of `/` can be zero, since Quasar departs from the standard there.
"""

import argparse
import json
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass

PEERS = {"z3": ["z3", "-t:1000"], "cvc5": ["cvc5", "--incremental", "--tlimit-per=1000"]}
# Names that are built into Quasar but not into the standard, and names that a clean-up of text would merge.
NAMES = ["a", "b", "c", "d", "e", "f", "g", "min", "max", "pow", "forall_t", "integral", "|let|",
         "|x'|", "|x′|",
         "|x-1|", "|x−1|", "|x 1|", "|x\u00a01|", "|a;b|", "|a\nb|", "|a\r\nb|", "|fi|", "|ﬁ|"]
COMMENTS = ["", "", "", " ; |", ' ; "', " ; \u2028(assert false)", " ; \x85(assert false)",
            " ; \f(assert false)"]


@dataclass(frozen=True)
class Symbol:
    name: str
    sort: str
    parameters: tuple[str, ...] = ()


class Script:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.is_whole = seed % 2 == 0
        self.numbers = ["Int"] if self.is_whole else ["Int", "Real"]
        self.is_global = self.random.random() < 0.3
        self.levels: list[list[Symbol]] = [[]]
        self.lines = [f"(set-option :global-declarations {str(self.is_global).lower()})",
                      "(set-logic QF_NIRA)"]
        for sort in [*self.numbers, "Int", "Bool"]:
            self.declare(sort)
        for _ in range(14):
            self.command()
        self.lines.append("(check-sat)")

    def text(self) -> str:
        return "".join(line + self.random.choice(COMMENTS) + "\n" for line in self.lines)

    def scope(self) -> list[Symbol]:
        return [symbol for level in self.levels for symbol in level]

    def define(self, sort: str, parameters: tuple[str, ...] = ()) -> str:
        taken = {symbol.name for symbol in self.scope()}
        name = self.random.choice([name for name in NAMES if name not in taken])
        self.levels[0 if self.is_global else -1].append(Symbol(name, sort, parameters))
        return name

    def declare(self, sort: str) -> None:
        name = self.define(sort)
        self.lines.append(f"(declare-const {name} {sort})")
        if sort != "Bool":
            self.lines.append(f"(assert (<= {self.number(sort, -6)} {name} {self.number(sort, 6)}))")

    def command(self) -> None:
        kind = self.random.choice(
            ["assert"] * 3 + ["check"] * 2 + ["named", "define", "declare", "push", "pop"])
        scope = self.scope()
        if kind == "assert":
            self.lines.append(f"(assert {self.term('Bool', 3, scope)})")
        elif kind == "check":
            self.lines.append("(check-sat)")
        elif kind == "named":
            formula = self.term("Bool", 2, scope)
            label = self.define("Bool")
            self.lines.append(f"(assert (or (! {formula} :named {label}) {self.term('Bool', 1, scope)}))")
        elif kind == "define":
            self.define_function(scope)
        elif kind == "declare":
            self.declare(self.any_sort())
        elif kind == "push":
            self.levels.append([])
            self.lines.append("(push 1)")
        elif len(self.levels) > 1:
            count = self.random.randint(1, len(self.levels) - 1)
            del self.levels[-count:]
            self.lines.append(f"(pop {count})")

    def define_function(self, scope: list[Symbol]) -> None:
        parameters = self.bound_symbols(self.random.randint(0, 2))
        sort = self.any_sort()
        body = self.term(sort, 2, shadowed(scope, parameters))
        name = self.define(sort, tuple(parameter.sort for parameter in parameters))
        listed = " ".join(f"({parameter.name} {parameter.sort})" for parameter in parameters)
        self.lines.append(f"(define-fun {name} ({listed}) {sort} {body})")

    def any_sort(self) -> str:
        return self.random.choice([*self.numbers, "Bool"])

    def bound_symbols(self, count: int) -> list[Symbol]:
        return [Symbol(name, self.any_sort()) for name in self.random.sample(NAMES, count)]

    @staticmethod
    def number(sort: str, value: float) -> str:
        digits = str(int(abs(value))) if sort == "Int" else f"{abs(value):.1f}"
        return f"(- {digits})" if value < 0 else digits

    def term(self, sort: str, depth: int, scope: list[Symbol]) -> str:
        symbols = [symbol for symbol in scope if symbol.sort == sort and (depth > 0 or not symbol.parameters)]
        if symbols and self.random.random() < (0.7 if depth == 0 else 0.15):
            symbol = self.random.choice(symbols)
            operands = [self.term(each, depth - 1, scope) for each in symbol.parameters]
            return f"({symbol.name} {' '.join(operands)})" if operands else symbol.name
        if depth == 0 and sort == "Bool":
            return self.random.choice(["true", "false"])
        if depth == 0:
            return self.number(sort, self.random.randint(-8, 8) / 2)
        if self.random.random() < 0.1:
            bound = self.bound_symbols(2)
            listed = " ".join(f"({each.name} {self.term(each.sort, depth - 1, scope)})" for each in bound)
            return f"(let ({listed}) {self.term(sort, depth - 1, shadowed(scope, bound))})"
        words = self.random.choice(self.patterns(sort)).split()
        parts = [self.term(w, depth - 1, scope) if w in ("Int", "Real", "Bool") else w for w in words]
        return f"({' '.join(parts)})"

    def patterns(self, sort: str) -> list[str]:
        if sort == "Bool":
            n = self.random.choice(self.numbers)
            return ["not Bool", "and Bool Bool", "or Bool Bool", "=> Bool Bool Bool", "xor Bool Bool Bool",
                    "= Bool Bool Bool", "distinct Bool Bool", "ite Bool Bool Bool", f"distinct {n} {n} {n}",
                    f">= {n} {n} {n}",
                    *(f"{relation} {n} {n}" for relation in ["<", "<=", "=", "=", ">", ">="]),
                    *([] if self.is_whole else ["is_int Real"])]
        common = [f"+ {sort} {sort}", f"- {sort}", f"- {sort} {sort} {sort}", f"* {sort} {sort}",
                  f"ite Bool {sort} {sort}"]
        if sort == "Real":
            return [*common, "to_real Int", "/ Real 2.0 (- 0.5)"]
        divisor = self.number("Int", self.random.choice([-3, -2, -1, 2, 3, 4]))
        return [*common, "abs Int", f"div Int {divisor}", f"mod Int {divisor}", "div Int Int", "mod Int Int",
                f"div Int {divisor} 2", *([] if self.is_whole else ["to_int Real"] * 3)]


def shadowed(scope: list[Symbol], inner: list[Symbol]) -> list[Symbol]:
    names = {symbol.name for symbol in inner}
    return [symbol for symbol in scope if symbol.name not in names] + inner


def output_of(command: list[str], script: str) -> str:
    try:
        with tempfile.NamedTemporaryFile(suffix=".smt2", buffering=0) as file:
            file.write(script.encode())
            done = subprocess.run([*command, file.name], capture_output=True, timeout=20)
        return done.stdout.decode(errors="replace")
    except subprocess.TimeoutExpired:
        return ""


def outcomes(quasar: str, peers: list[list[str]], script: Script, text: str) -> list[str]:
    count = script.lines.count("(check-sat)")
    answer = output_of([quasar, "solve", "--json", "--timeout", "1"], text)
    if not answer:
        return ["wrong: refused"]
    # A peer that reports an error has skipped a command, so its answers are to another script.
    theirs = [words for words in (output_of(peer, text).split() for peer in peers) if len(words) == count]
    results = []
    for index, ours in enumerate(json.loads(answer)["answers"][:count]):
        verdicts = {words[index] for words in theirs} - {"unknown"}
        if ours == "unknown" or len(verdicts) != 1:
            results.append("unknown" if ours == "unknown" else "no reference")
        elif verdicts == {ours.removeprefix("delta-")}:
            results.append(f"agreed {verdicts.pop()}")
        else:
            # Delta blurs no relation between whole numbers.
            is_near = ours == "delta-sat" and not script.is_whole
            results.append("within delta" if is_near else f"wrong: {ours}")
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("quasar", help="the program")
    parser.add_argument("--count", type=int, default=200, help="the number of scripts")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    peers = {name: command for name, command in PEERS.items() if shutil.which(name)}
    totals: Counter[str] = Counter()
    for seed in range(options.first_seed, options.first_seed + options.count):
        script = Script(seed)
        text = script.text()
        results = outcomes(options.quasar, list(peers.values()), script, text)
        totals.update(results)
        if any(result.startswith("wrong") for result in results):
            print(f"; seed {seed}: {results}\n{text}")
    print(f"against {' and '.join(peers) or 'nothing'}: {dict(sorted(totals.items()))}")
    return int(any(result.startswith("wrong") for result in totals) or not totals["agreed sat"])


if __name__ == "__main__":
    sys.exit(main())
