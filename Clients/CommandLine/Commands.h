// The tool's commands. They throw Failure, or UsageError for a wrong command line.
#ifndef IsoSight_Commands_h
#define IsoSight_Commands_h

#include "Handle.h"

#include <vector>

namespace isosight {

struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Arguments = std::vector<std::string>;

void Convert(const Arguments &arguments);
void Mesh(const Arguments &arguments);
void Serve(const Arguments &arguments);
void Describe(const std::string &path);
void Verify(const std::string &path);

bool IsNamedAsStore(const std::string &path);

} // namespace isosight

#endif
