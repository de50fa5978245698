// "isosight serve" in a build that lacks what it needs.
#include "Commands.h"

namespace isosight {

void Serve(const Arguments & /*arguments*/) {
  throw std::runtime_error(
      "this build cannot serve, as CivetWeb or the compiler for the page's WebAssembly was "
      "missing. Run Utilities/demo --web, or install the packages in Utilities/packages/web.txt "
      "and build again");
}

} // namespace isosight
