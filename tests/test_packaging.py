import ast
import tomllib
from collections import Counter
from pathlib import Path

import crossfill

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def source_files(folder):
    for path in folder.iterdir():
        if path.is_file():
            yield path
        elif path.name != "__pycache__":
            yield from source_files(path)


def test_the_wheel_takes_every_source_file_and_only_the_name_crossfill():
    setuptools, files = PROJECT["tool"]["setuptools"], list(source_files(ROOT / "crossfill"))
    assert setuptools["packages"]["find"]["include"] == ["crossfill*"]
    patterns = ["*.py", *setuptools["package-data"]["*"]]
    assert [path for path in files if not any(map(path.match, patterns))] == []


def test_the_package_knows_its_version():
    assert crossfill.__version__ == PROJECT["project"]["version"]


def test_every_folder_of_the_source_says_what_it_is_for():
    folders = {path.parent for path in source_files(ROOT / "crossfill") if path.suffix == ".py"}
    openings = [folder / "__init__.py" for folder in folders]
    assert [path for path in openings if not ast.get_docstring(ast.parse(path.read_bytes()))] == []


def test_no_two_modules_share_a_name_unless_they_are_one_concept():
    fronts = {"cli", "flows", "tasks", "settings"}  # These are named for what they stand before.
    files = [path for path in source_files(ROOT / "crossfill") if path.suffix == ".py"]
    modules = [path.parent if path.stem == "__init__" else path for path in files]
    names = Counter(module.stem for module in modules if module.parent.name not in fronts)
    concepts = {"dcs", "lanes", "overrides", "routes", "sends", "tours"}
    assert {name for name, count in names.items() if count > 1} <= concepts
