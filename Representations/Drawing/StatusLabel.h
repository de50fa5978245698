// The line at the bottom of a view that shows a display's progress, or what is wrong with it.
#ifndef IsoSight_StatusLabel_h
#define IsoSight_StatusLabel_h

#include <vtkNew.h>
#include <vtkTextActor.h>

#include <string>

namespace isosight {

class StatusLabel {
public:
  StatusLabel();

  // An empty text hides it.
  void SetText(std::string text);
  vtkProp *GetProp() const { return this->Actor; }

private:
  vtkNew<vtkTextActor> Actor;
};

} // namespace isosight

#endif
