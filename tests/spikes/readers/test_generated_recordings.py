"""However a recording is saved, it gives each unit's true name and times, or a question."""

from collections import Counter

import numpy as np
import recordings

import netevalues as ne

FILES = 400


def is_true(spikes, trains, names):
    found = [np.sort(spikes.times[spikes.rows == row]) for row in range(len(spikes.units))]
    if names is None:
        found, trains = sorted(found, key=sum), sorted(trains, key=sum)
    return (
        spikes.trials == 1
        and (names is None or list(spikes.units) == names)
        and list(map(len, found)) == list(map(len, trains))
        and np.allclose(np.concatenate(found), np.concatenate(trains), rtol=0, atol=1e-9)
    )


def answered(path, error):
    """What each of the choices that the question spells out would read."""
    for option in error.options:
        if option.value is not ...:
            try:
                yield ne.read_spikes(path, **{option.keyword: option.value})
            except ne.InputError as further:
                assert further.options


def test_the_true_times_or_a_question(tmp_path):
    outcomes = Counter()
    for seed in range(FILES):
        path, *truth = recordings.save(seed, tmp_path)
        try:
            spikes = ne.read_spikes(path)
        except ne.InputError as error:
            choices = [is_true(each, *truth) for each in answered(path, error)]
            helps = error.options and (any(choices) or not choices)
            outcomes["question" if helps else f"refused {seed}"] += 1
        else:
            outcomes["right" if is_true(spikes, *truth) else f"misread {seed}"] += 1
    print(f"Questions: {outcomes['question']} of {FILES} recordings")
    assert set(outcomes) == {"right", "question"}
    assert outcomes["question"] < 0.15 * FILES
