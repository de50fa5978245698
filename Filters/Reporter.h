// Errors and warnings for the user, each told once.
#ifndef IsoSight_Reporter_h
#define IsoSight_Reporter_h

#include <string>

class vtkObject;

namespace isosight {

struct Diagnosis {
  std::string Text; // a sentence, or empty if all is well
  std::string Kind; // the same for messages that differ only in their numbers
  bool IsError = false;
};

// Sends a diagnosis to ParaView's output window, unless the one before was of the same kind.
class Reporter {
public:
  void Report(vtkObject *source, const Diagnosis &diagnosis);

private:
  std::string LastKind;
};

} // namespace isosight

#endif
