// Looks up the array that a proxy's selection property names.
#ifndef IsoSight_ChosenArray_h
#define IsoSight_ChosenArray_h

class vtkPVArrayInformation;
class vtkSMProperty;
class vtkSMSourceProxy;

namespace isosight {

struct ChosenArray {
  vtkSMSourceProxy *Source = nullptr;
  unsigned int Port = 0;
  bool OnCells = false;
  vtkPVArrayInformation *Information = nullptr; // null if the input has no such array
};

// It sees edits that are not yet applied. Either property may be null.
ChosenArray FindChosenArray(vtkSMProperty *input, vtkSMProperty *selection);

} // namespace isosight

#endif
