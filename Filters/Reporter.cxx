#include "Reporter.h"

#include <vtkObject.h>

namespace isosight {

void Reporter::Report(vtkObject *source, const Diagnosis &diagnosis) {
  if (diagnosis.Kind == this->LastKind)
    return;
  this->LastKind = diagnosis.Kind;
  if (diagnosis.IsError) {
    vtkErrorWithObjectMacro(source, << diagnosis.Text);
  } else if (!diagnosis.Text.empty()) {
    vtkWarningWithObjectMacro(source, << diagnosis.Text);
  }
}

} // namespace isosight
