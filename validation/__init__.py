"""The bundled case files. A paper's specimen comes with the values that its paper reports."""

from opsbond.validation import (
    column_examples,
    corbel,
    cyclic,
    drawings,
    jnaid,
    mazaheripour,
    remaining_life,
    rteil,
    song_hou,
)

SPECIMENS = {
    specimen.name: specimen
    for specimen in (
        *drawings.CASES,
        *remaining_life.CASES,
        *column_examples.CASES,
        *jnaid.BEAMS,
        *mazaheripour.TESTS,
        mazaheripour.SNAP_BACK,
        *rteil.BEAMS,
        *song_hou.BEAMS,
        cyclic.PULLOUT,
        cyclic.BEAM,
        cyclic.FATIGUE,
    )
}
EXAMPLES = SPECIMENS | {corbel.CORBEL.name: corbel.CORBEL}  # with the one whose case needs its mesh on disk
