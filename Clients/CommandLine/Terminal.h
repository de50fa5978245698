// The tool's progress line, and its handling of Ctrl-C.
#ifndef IsoSight_Terminal_h
#define IsoSight_Terminal_h

#include <string>

namespace isosight {

// Replaces control characters, with which a name from a file could steer the terminal.
std::string Printable(std::string text);

// Writes a line to standard error, after the tool's name.
void PrintNote(const std::string &text);

// One line that is rewritten on a terminal, and a line for each tenth in a log.
class ProgressLine {
public:
  ProgressLine(std::string label, bool quiet);
  ~ProgressLine();
  ProgressLine(const ProgressLine &) = delete;
  void operator=(const ProgressLine &) = delete;

  // False once the user has interrupted.
  bool Show(double fraction);

private:
  std::string Label;
  bool Quiet;
  bool OnTerminal;
  int Shown = 0;
};

// From now on, Ctrl-C ends the work in good order.
void WatchForInterruption();

// From now on, Ctrl-C ends the process at once, with status 0.
void ExitOnInterruption();

// Has that exit remove one file.
void RemoveOnExit(const std::string &path);

} // namespace isosight

#endif
