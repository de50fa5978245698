#include "IndexCache.h"

#include "ArrayView.h"
#include "Handle.h"

#include <vtkAOSDataArrayTemplate.h>

#include <map>
#include <mutex>

namespace isosight {
namespace {

template <typename Key, typename Value> class WeakCache {
public:
  template <typename Maker> std::shared_ptr<Value> Get(const Key &key, const Maker &make) {
    const std::lock_guard<std::mutex> guard(this->Lock);
    if (std::shared_ptr<Value> held = this->Entries[key].lock())
      return held;
    std::shared_ptr<Value> made = make();
    this->Entries[key] = made;
    if (this->Entries.size() > this->SweepAbove) {
      for (auto entry = this->Entries.begin(); entry != this->Entries.end();)
        entry = entry->second.expired() ? this->Entries.erase(entry) : std::next(entry);
      this->SweepAbove = 2 * this->Entries.size();
    }
    return made;
  }

private:
  std::map<Key, std::weak_ptr<Value>> Entries;
  size_t SweepAbove = 0;
  std::mutex Lock;
};

// Null if Core can read them as they are.
vtkSmartPointer<vtkDataArray> CopyUnlessPlain(vtkDataArray *points) {
  if (vtkAOSDataArrayTemplate<float>::FastDownCast(points) ||
      vtkAOSDataArrayTemplate<double>::FastDownCast(points))
    return nullptr;
  auto copy = NewArray(points->GetDataType() == VTK_FLOAT ? VTK_FLOAT : VTK_DOUBLE, 3,
                       points->GetNumberOfTuples());
  for (int axis = 0; axis < 3; ++axis)
    copy->CopyComponent(axis, points, axis);
  return copy;
}

} // namespace

std::shared_ptr<iso_index> SharedIndexOf(const VolumeIdentity &identity, const iso_volume &volume) {
  static WeakCache<VolumeIdentity, iso_index> indices;
  return indices.Get(identity, [&] { return Create<iso_index>(iso_index_create, &volume); });
}

std::shared_ptr<const iso_curvilinear> SharedGridOf(vtkDataArray *points, vtkMTimeType time,
                                                    const int64_t samples[3]) {
  struct Owner {
    vtkSmartPointer<vtkDataArray> Copy;
    Handle<iso_curvilinear> Grid;
  };
  static WeakCache<std::tuple<const void *, vtkMTimeType, int64_t, int64_t>, Owner> owners;
  const auto owner = owners.Get({points, time, samples[0], samples[1]}, [&] {
    auto made = std::make_shared<Owner>(Owner{CopyUnlessPlain(points), nullptr});
    const iso_array plain = ArrayView(made->Copy ? made->Copy.Get() : points, false).Get();
    made->Grid = Create<iso_curvilinear>(iso_curvilinear_create, plain.data, plain.type, samples);
    return made;
  });
  return {owner, owner->Grid.get()};
}

} // namespace isosight
