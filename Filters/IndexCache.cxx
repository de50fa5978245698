#include "IndexCache.h"

#include "Handle.h"

#include <map>
#include <mutex>

namespace isosight {

std::shared_ptr<iso_index> SharedIndexOf(const VolumeIdentity &identity, const iso_volume &volume) {
  static std::map<VolumeIdentity, std::weak_ptr<iso_index>> indices;
  static size_t sweepAbove = 0;
  static std::mutex lock;
  const std::lock_guard<std::mutex> guard(lock);
  if (std::shared_ptr<iso_index> held = indices[identity].lock())
    return held;
  std::shared_ptr<iso_index> index = Create<iso_index>(iso_index_create, &volume);
  indices[identity] = index;
  if (indices.size() > sweepAbove) {
    for (auto entry = indices.begin(); entry != indices.end();)
      entry = entry->second.expired() ? indices.erase(entry) : std::next(entry);
    sweepAbove = 2 * indices.size();
  }
  return index;
}

} // namespace isosight
