#ifndef IsoSight_ChosenArray_h
#define IsoSight_ChosenArray_h

class vtkPVArrayInformation;
class vtkSMProperty;
class vtkSMSourceProxy;

namespace isosight {

// The array that a proxy's properties point at, with edits that are not yet applied.
struct ChosenArray {
  vtkSMSourceProxy *Source = nullptr;
  unsigned int Port = 0;
  bool OnCells = false;
  vtkPVArrayInformation *Information = nullptr; // null if the input has no such array
};

ChosenArray FindChosenArray(vtkSMProperty *input, vtkSMProperty *selection);

} // namespace isosight

#endif
