"""The converter that tetcham runs to read STEP, IGES and BREP files. It is no part of the API.

    read -> sew -> imprint -> tessellate

It is a package of its own so that it starts without the mesher, and only `convert` and the modules under it need
OpenCASCADE. `src/io/formats/cad/` in the mesher is the other end.
"""
