"""Newman's strip-yield model of crack closure.

The plastic zone is a row of rigid, perfectly plastic bars, as in Dugdale's model. A peak stretches them. As the tip
passes they are cut, and stay on the faces as the wake. At a valley the wake is in contact, and only the part of the
next cycle above the load that parts it grows the crack. An overload leaves a hump in the wake, and so a delay.

The source is Newman, NASA TM-81941 (1981) and TM-104159 (1992). Its equations are recalled, not read; the mesh and the
rate curve are our own. docs/strip-yield.md has the equations and the checks.

Any tip is modelled as that of a centre crack with the same K. Within the strip, lengths are in units of that crack's
half length, stresses in units of the flow stress, and Young's modulus is 1, since it cancels from the opening load.

Read the files in this order. `tuning` has every number that we chose, and is best kept open beside them.

1. The mechanics of one load: `layout`, `influence`, `contact`.
2. The strip from one update to the next: `mesh`, `stretch`, `wake`, `update`, `precrack`.
3. From an opening load to a growth rate: `grid`, `steady` with its `steady_table`, `rates`.
4. From a spectrum to updates: `constants`, `pairing`, `memory`, `beginning`, `cycles`.
5. What the user sees: `model` has the keys. diagnostics/near_arrest.py warns of a life that the mesh may move.
"""
