"""Read a run's frames with VTK, or with the project's own Python module."""

import sys
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOXML import (vtkXMLImageDataReader,
                                 vtkXMLUnstructuredGridReader)

from example import ROOT

sys.path.append(str(ROOT / "examples/scripts"))
import aderz4  # noqa: E402, F401


def read_series(index):
    """Give the time, centres and arrays of the cells that VTK shows."""
    for entry in ElementTree.parse(index).iter("DataSet"):
        is_image = entry.get("file").endswith(".vti")
        reader = (vtkXMLImageDataReader if is_image
                  else vtkXMLUnstructuredGridReader)()
        reader.SetFileName(str(index.parent / entry.get("file")))
        centres = vtkCellCenters()
        centres.SetInputConnection(reader.GetOutputPort())
        centres.Update()
        frame = reader.GetOutput()
        time = frame.GetFieldData().GetArray("TIME").GetValue(0)
        assert time == float(entry.get("timestep"))
        shown = np.array([not is_image or bool(frame.IsCellVisible(k))
                          for k in range(frame.GetNumberOfCells())])
        x = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())
        data = frame.GetCellData()
        yield time, x[shown], {
            data.GetArrayName(k): vtk_to_numpy(data.GetArray(k))[shown]
            for k in range(data.GetNumberOfArrays())}
