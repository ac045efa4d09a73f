import pytest

from blockshop import BlockshopWarning, InputError
from blockshop.network import grid


def placed(count, spacing=None):
    names = [f"ch{number}" for number in range(count)]
    return list(grid.place(names, spacing or grid.widest_spacing(count), {}).values())


def test_a_few_channels_rise_from_the_anchor():
    assert placed(3) == [193_100, 193_200, 193_300]
    assert placed(2, 12.5) == [193_100, 193_112.5]
    assert placed(2, grid.parse_spacing("75GHz")) == [193_100, 193_175]
    assert round(grid.wavelength_nm(193_100), 2) == 1552.52


@pytest.mark.parametrize("count", [31, 32, 49, 50, 96, 200, 385])
def test_many_channels_stay_on_the_grid_in_the_c_band(count):
    frequencies = placed(count)
    assert frequencies == sorted(set(frequencies))
    assert len(frequencies) == count
    assert all(191_300 <= frequency <= 196_100 and (frequency - 193_100) % 12.5 == 0 for frequency in frequencies)


def test_no_channel_is_put_outside_the_fibre_s_bands():
    wavelengths = [grid.wavelength_nm(frequency) for frequency in placed(1000, 100.0)]
    assert len(set(wavelengths)) == len(wavelengths) == 590
    assert 1260 <= min(wavelengths) < max(wavelengths) <= 1675


@pytest.mark.parametrize(
    ("names", "frequencies"),
    [
        (["193.4 THz", "1552.52nm", "1550 nm"], [193_400, 193_100, 193_414.5]),
        (["1550.12", "194,05"], [193_400, 194_050]),
        (["C21", "ITU 34"], [192_100, 193_400]),
        (["C21", "C62", "H21"], [192_100, 196_200, 192_150]),
        (["194100000000000", "1.942e14", "194300 GHz"], [194_100, 194_200, 194_300]),
        (["L186.50", "C193.15"], [186_500, 193_150]),
        (["C1", "C2", "C21"], [193_100, 193_200, 193_300]),
        (["1", "2", "195"], [193_100, 193_200, 193_300]),
        (["red", "193.1THz", "blue", "193.25 THz"], [193_400, 193_100, 193_500, 193_250]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_name_that_states_a_frequency_keeps_it(names, frequencies):
    assert list(grid.place(names, 100.0, grid.stated_frequencies(names)).values()) == frequencies


@pytest.mark.parametrize("name", ["C21", "195", "850 nm", "main_1550.12"])
def test_a_name_that_only_looks_like_a_frequency_gives_a_warning(name):
    with pytest.warns(BlockshopWarning, match=f"looks like a frequency: '{name}'"):
        assert grid.stated_frequencies(["red", name]) == {}


def test_two_names_for_one_wavelength_are_refused():
    with pytest.raises(InputError, match="one wavelength"):
        grid.stated_frequencies(["193.1 THz", "1552.52 nm"])


def test_spacings():
    assert [grid.parse_spacing(text) for text in ("50GHz", "12.5 ghz", "100", "25.0")] == [50, 12.5, 100, 25]
    with pytest.raises(InputError, match="100GHz, 50GHz"):
        grid.parse_spacing("33GHz")
