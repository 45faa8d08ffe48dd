"""The papers' specimens as case files, each with the values that its paper reports."""

from opsbond.validation import jnaid, mazaheripour, rteil

SPECIMENS = {
    specimen.name: specimen for specimen in (*jnaid.BEAMS, *mazaheripour.TESTS, mazaheripour.SNAP_BACK, *rteil.BEAMS)
}
