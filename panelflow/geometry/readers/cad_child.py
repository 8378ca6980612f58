"""The child process of `cad.py`: python cad_child.py CAD_FILE MESH.npz"""

import sys

import numpy as np


def tessellate(source: str, target: str) -> None:
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Geometry.OCCBoundsUseStl", 1)
    gmsh.model.occ.importShapes(source)
    gmsh.model.occ.synchronize()
    size = np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0).max()
    gmsh.option.setNumber("Mesh.MeshSizeMax", size / 160)
    gmsh.option.setNumber("Mesh.MeshSizeMin", size / 700)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 24)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    index = np.zeros(int(tags.max()) + 1, dtype=int)
    index[tags] = np.arange(len(tags))
    triangles = index[gmsh.model.mesh.getElementsByType(2)[1]].reshape(-1, 3)
    np.savez(target, vertices=coordinates.reshape(-1, 3), triangles=triangles)


if __name__ == "__main__":
    tessellate(*sys.argv[1:3])
