// Makes "import isosight" work once the plugin is loaded. ParaView's own PYTHON_MODULES would do
// that, but from ParaView 6 on it replaces all of the plugin's XML with the module's, which is
// none.
#include "IsoSightPythonSource.h"

#include <vtkNew.h>
#include <vtkPVPythonModule.h>

namespace {

__attribute__((constructor)) void RegisterPythonModule() {
  vtkNew<vtkPVPythonModule> python;
  python->SetFullName("isosight");
  python->SetSource(IsoSightPythonSource);
  vtkPVPythonModule::RegisterModule(python);
}

} // namespace
