#include "BufferPool.h"

#include "ArrayView.h"
#include "Handle.h"

#include <algorithm>
#include <map>
#include <mutex>

namespace isosight {
namespace {

constexpr size_t SmallestWorthKeeping = 1 << 16;
// An emptied animation cache gives back many outputs at once.
constexpr ptrdiff_t MostIdleBuffers = 8;

struct Block {
  const BufferPool *Owner;
  size_t Bytes;
  bool IsIdle;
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

void ReturnToPool(void *memory) {
  const std::lock_guard<std::mutex> guard(TheRegistry().Lock);
  auto &blocks = TheRegistry().Blocks;
  if (const auto found = blocks.find(memory); found != blocks.end()) {
    const auto isSibling = [&](const auto &entry) {
      return entry.second.IsIdle && entry.second.Owner == found->second.Owner;
    };
    found->second.IsIdle = std::count_if(blocks.begin(), blocks.end(), isSibling) < MostIdleBuffers;
    if (found->second.IsIdle)
      return;
    blocks.erase(found);
  }
  iso_free(memory);
}

void *Acquire(const BufferPool *owner, size_t bytes) {
  const std::lock_guard<std::mutex> guard(TheRegistry().Lock);
  for (auto &[memory, block] : TheRegistry().Blocks)
    if (block.Owner == owner && block.IsIdle && block.Bytes >= bytes &&
        block.Bytes <= bytes + bytes / 2) {
      block.IsIdle = false;
      return memory;
    }
  // One that has been outgrown makes room.
  auto &blocks = TheRegistry().Blocks;
  const auto outgrown = std::find_if(blocks.begin(), blocks.end(), [&](const auto &entry) {
    const Block &block = entry.second;
    return block.Owner == owner && block.IsIdle && block.Bytes < bytes && block.Bytes > bytes / 2;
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

void FreeIdle(const BufferPool *owner, bool forgetUsed) {
  const std::lock_guard<std::mutex> guard(TheRegistry().Lock);
  auto &blocks = TheRegistry().Blocks;
  for (auto entry = blocks.begin(); entry != blocks.end();) {
    const Block &block = entry->second;
    if (block.Owner == owner && block.IsIdle)
      iso_free(entry->first);
    entry = block.Owner == owner && (block.IsIdle || forgetUsed) ? blocks.erase(entry)
                                                                 : std::next(entry);
  }
}

} // namespace

BufferPool::~BufferPool() {
  FreeIdle(this, true);
}

void BufferPool::Clear() const {
  FreeIdle(this, false);
}

vtkSmartPointer<vtkDataArray> BufferPool::NewArray(int vtkType, int components, vtkIdType tuples,
                                                   const char *name) const {
  const size_t bytes =
      static_cast<size_t>(tuples) * components * vtkDataArray::GetDataTypeSize(vtkType);
  auto array =
      isosight::NewArray(vtkType, components, bytes < SmallestWorthKeeping ? tuples : 0, name);
  if (bytes >= SmallestWorthKeeping) {
    array->SetVoidArray(Acquire(this, bytes), tuples * components, 0,
                        vtkAbstractArray::VTK_DATA_ARRAY_USER_DEFINED);
    array->SetArrayFreeFunction(ReturnToPool);
  }
  return array;
}

} // namespace isosight
