// The formats whose VTK readers stream.
#include "Input.h"
#include "Upstream.h"

#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>
#include <vtkTIFFReader.h>
#include <vtkXMLDataParser.h>
#include <vtkXMLImageDataReader.h>

#include <vtk_tiff.h>

#include <atomic>
#include <dlfcn.h>

namespace isosight {
namespace {

// Since 2.6, and in Debian's patched 2.5, expat may put off what it has been given. VTK counts on
// it not doing so to find appended data, and then calls a valid file malformed.
class PromptParser : public vtkXMLDataParser {
public:
  static PromptParser *New() { VTK_STANDARD_NEW_BODY(PromptParser); }

protected:
  int ParseXML() override {
    using Setter = unsigned char(void *, unsigned char);
    if (void *setter = dlsym(RTLD_DEFAULT, "XML_SetReparseDeferralEnabled"))
      reinterpret_cast<Setter *>(setter)(this->Parser, 0);
    return this->vtkXMLDataParser::ParseXML();
  }
};

class VtiReader : public vtkXMLImageDataReader {
public:
  static VtiReader *New() { VTK_STANDARD_NEW_BODY(VtiReader); }

protected:
  void CreateXMLParser() override { this->XMLParser = PromptParser::New(); }
};

// Shows nothing. The errors of a reader's helper objects reach only the output window.
class ErrorCounter : public vtkOutputWindow {
public:
  static ErrorCounter *New() { VTK_STANDARD_NEW_BODY(ErrorCounter); }
  void DisplayText(const char * /*text*/) override {}
  void DisplayErrorText(const char * /*text*/) override { ++this->Errors; }

  std::atomic<int> Errors = 0;
};

// VTK silences libtiff, and takes a file that is cut short for one with fewer pages.
void PassOnTiffError(thandle_t /*file*/, const char * /*module*/, const char * /*format*/,
                     va_list /*arguments*/) {
  vtkOutputWindow::GetInstance()->DisplayErrorText("libtiff has failed");
}

class VtkInput : public Input {
public:
  VtkInput(vtkAlgorithm *reader, const std::string &path)
      : Messages(Listen()), Reader(reader), Source(reader, 0, Communicator()), Name(Quoted(path)) {
    this->Source.AssumeStreaming();
    if (const std::vector<double> times = this->Source.GetTimes(); !times.empty())
      this->FirstTime = times.front();
  }

  Slab Read(iso_slab wanted) override {
    // The TIFF reader forgets its pages after each read, and would repeat the first.
    if (this->Reader->IsA("vtkTIFFReader"))
      this->Reader->Modified();
    Slab slab = this->Source.Fetch(std::nullopt, wanted, this->Name);
    if (this->Messages->Errors > 0)
      throw Failure(ISO_BAD_INPUT, this->Name + " is damaged, or cut short");
    return slab;
  }

private:
  static vtkSmartPointer<ErrorCounter> Listen() {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    auto window = vtkSmartPointer<ErrorCounter>::New();
    vtkOutputWindow::SetInstance(window);
    TIFFSetErrorHandlerExt(PassOnTiffError);
    return window;
  }

  vtkSmartPointer<ErrorCounter> Messages;
  vtkSmartPointer<vtkAlgorithm> Reader;
  Upstream Source;
  std::string Name;
};

// VTK crops a page that is larger than the first.
void CheckPageSizes(const std::string &path) {
  const std::unique_ptr<TIFF, void (*)(TIFF *)> file(TIFFOpen(path.c_str(), "r"), TIFFClose);
  std::optional<std::array<uint32_t, 2>> first;
  for (bool more = file != nullptr; more; more = TIFFReadDirectory(file.get()) != 0) {
    std::array<uint32_t, 2> size{};
    uint32_t kind = 0;
    TIFFGetField(file.get(), TIFFTAG_IMAGEWIDTH, &size.at(0));
    TIFFGetField(file.get(), TIFFTAG_IMAGELENGTH, &size.at(1));
    TIFFGetField(file.get(), TIFFTAG_SUBFILETYPE, &kind);
    if (kind & FILETYPE_REDUCEDIMAGE)
      continue;
    if (first && size != *first)
      throw Failure(ISO_BAD_INPUT, Quoted(path) + " has pages of different sizes");
    first = size;
  }
}

template <typename Reader> std::unique_ptr<Input> OpenWith(const std::string &path) {
  vtkNew<Reader> reader;
  reader->SetFileName(path.c_str());
  return std::make_unique<VtkInput>(reader, path);
}

} // namespace

std::unique_ptr<Input> OpenVti(const std::string &path) {
  return OpenWith<VtiReader>(path);
}

std::unique_ptr<Input> OpenTiff(const std::string &path) {
  auto input = OpenWith<vtkTIFFReader>(path);
  CheckPageSizes(path);
  return input;
}

} // namespace isosight
