"""The examples of each release still give the results that they gave with that release."""

import json
from pathlib import Path

import pytest
from matplotlib import pyplot

import manual

PAGES = {
    f"{path.stem}-{page}": examples
    for path in sorted(Path(__file__).with_name("released_examples").glob("*.jsonl"))
    for page, examples in manual.by_page(map(json.loads, path.read_text().splitlines())).items()
}


def assert_keeps(now, then, place):
    """Later releases may add fields, and round differently."""
    if isinstance(then, dict):
        for key in then:
            assert_keeps(now[key], then[key], f"{place} {key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for new, old in zip(now, then, strict=True):
            assert_keeps(new, old, place)
    else:
        assert now == (pytest.approx(then, rel=1e-5) if isinstance(then, float) else then), place


def test_each_release_is_there():
    assert {name.partition("-")[0] for name in PAGES} >= {"6677e69", "6bb26c9", "09ccb51"}


@pytest.mark.filterwarnings("ignore:'damping' is used though", "ignore:FigureCanvasAgg")
@pytest.mark.parametrize("page", PAGES)
def test_the_results_are_the_same(page, tmp_path):
    examples = PAGES[page]
    results = list(manual.results_of(examples, tmp_path))
    pyplot.close("all")
    for example, result in zip(examples, results, strict=True):
        source = [value for key, value in example.items() if key != "result"]
        assert_keeps(result, example["result"], str(source))
