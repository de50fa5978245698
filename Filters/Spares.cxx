#include "Spares.h"

#include "ArrayView.h"
#include "Handle.h"

#include <algorithm>
#include <map>
#include <mutex>

namespace isosight {
namespace {

constexpr size_t SmallestWorthKeeping = 1 << 16;
// An emptied animation cache gives back many outputs at once.
constexpr ptrdiff_t MostSpares = 8;

struct Block {
  const Spares *Owner;
  size_t Bytes;
  bool IsSpare;
};

// VTK's hook for freeing takes no context.
struct Registry {
  std::mutex Lock;
  std::map<void *, Block> Blocks;
};

// Never destroyed, as arrays may outlive static objects.
Registry &TheRegistry() {
  static auto *registry = new Registry;
  return *registry;
}

void GiveBack(void *memory) {
  const std::lock_guard<std::mutex> guard(TheRegistry().Lock);
  auto &blocks = TheRegistry().Blocks;
  if (const auto found = blocks.find(memory); found != blocks.end()) {
    const auto isSibling = [&](const auto &entry) {
      return entry.second.IsSpare && entry.second.Owner == found->second.Owner;
    };
    found->second.IsSpare = std::count_if(blocks.begin(), blocks.end(), isSibling) < MostSpares;
    if (found->second.IsSpare)
      return;
    blocks.erase(found);
  }
  iso_free(memory);
}

void *Take(const Spares *owner, size_t bytes) {
  const std::lock_guard<std::mutex> guard(TheRegistry().Lock);
  for (auto &[memory, block] : TheRegistry().Blocks)
    if (block.Owner == owner && block.IsSpare && block.Bytes >= bytes &&
        block.Bytes <= bytes + bytes / 2) {
      block.IsSpare = false;
      return memory;
    }
  // One that has been outgrown makes room.
  auto &blocks = TheRegistry().Blocks;
  const auto outgrown = std::find_if(blocks.begin(), blocks.end(), [&](const auto &entry) {
    const Block &block = entry.second;
    return block.Owner == owner && block.IsSpare && block.Bytes < bytes && block.Bytes > bytes / 2;
  });
  if (outgrown != blocks.end()) {
    iso_free(outgrown->first);
    blocks.erase(outgrown);
  }
  // The next surface may be a little larger.
  bytes += bytes / 16;
  Handle<void> fresh(iso_alloc(bytes, 1));
  Check(fresh ? ISO_OK : ISO_OUT_OF_MEMORY);
  blocks[fresh.get()] = {owner, bytes, false};
  return fresh.release();
}

void Release(const Spares *owner, bool lentToo) {
  const std::lock_guard<std::mutex> guard(TheRegistry().Lock);
  auto &blocks = TheRegistry().Blocks;
  for (auto entry = blocks.begin(); entry != blocks.end();) {
    const Block &block = entry->second;
    if (block.Owner == owner && block.IsSpare)
      iso_free(entry->first);
    entry =
        block.Owner == owner && (block.IsSpare || lentToo) ? blocks.erase(entry) : std::next(entry);
  }
}

} // namespace

Spares::~Spares() {
  Release(this, true);
}

void Spares::Clear() const {
  Release(this, false);
}

vtkSmartPointer<vtkDataArray> Spares::NewArray(int vtkType, int components, vtkIdType tuples,
                                               const char *name) const {
  const size_t bytes =
      static_cast<size_t>(tuples) * components * vtkDataArray::GetDataTypeSize(vtkType);
  auto array =
      isosight::NewArray(vtkType, components, bytes < SmallestWorthKeeping ? tuples : 0, name);
  if (bytes >= SmallestWorthKeeping) {
    array->SetVoidArray(Take(this, bytes), tuples * components, 0,
                        vtkAbstractArray::VTK_DATA_ARRAY_USER_DEFINED);
    array->SetArrayFreeFunction(GiveBack);
  }
  return array;
}

} // namespace isosight
