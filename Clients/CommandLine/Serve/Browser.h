// Opens an address in the user's browser.
#ifndef IsoSight_Browser_h
#define IsoSight_Browser_h

#include <string>

namespace isosight {

// Every user of a machine can read a command line, so the address does not go on one. The browser
// is given a private file that leads to it.
class BrowserLaunch {
public:
  // Does not wait. A failure is only a warning, as the address has been printed.
  explicit BrowserLaunch(const std::string &address);

  // Call it now and then. It reports a browser that has failed.
  void Poll();

private:
  int Process = 0;
};

} // namespace isosight

#endif
