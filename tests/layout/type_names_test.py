"""Two types of one name in different files link without a word, and then share their inline members."""
import collections
import pathlib
import re
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]


def shared_types(path):
    """The types that a file defines outside any unnamed namespace, with their namespaces."""
    namespaces = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if opened := re.match(r"(?:inline )?namespace ?([\w:]*) \{", line):
            namespaces.append(opened[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif defined := re.match(r"(?:class|struct|enum class) (\w+)(?: final)? [:{]", line):
            if all(namespaces):
                yield "::".join([*namespaces, defined[1]])


class TypeNames(unittest.TestCase):
    def test_no_two_files_define_one_type(self):
        files = collections.defaultdict(set)
        for path in [*ROOT.glob("src/**/*.?pp"), *ROOT.glob("include/**/*.hpp")]:
            for name in shared_types(path):
                files[name].add(str(path.relative_to(ROOT)))
        self.assertIn("quasar::System", files)
        self.assertEqual({name: paths for name, paths in files.items() if len(paths) > 1}, {})


if __name__ == "__main__":
    unittest.main()
