// What to suggest for a volume that does not fit in memory.
#ifndef IsoSight_ConvertCommand_h
#define IsoSight_ConvertCommand_h

#include <string>
#include <vector>

namespace isosight {

// The shell's command that writes those files as the store volume.isv.
std::string ConvertCommand(const std::vector<std::string> &options,
                           const std::vector<std::string> &paths);

} // namespace isosight

#endif
