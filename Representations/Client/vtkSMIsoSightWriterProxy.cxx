#include "vtkSMIsoSightWriterProxy.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSMIsoSightWriterProxy);
