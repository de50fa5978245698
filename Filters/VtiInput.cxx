// VTI files, whose reader in VTK streams.
#include "Input.h"
#include "Upstream.h"

#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLDataParser.h>
#include <vtkXMLImageDataReader.h>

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

  // Of a file with several steps, which VTK only numbers.
  std::vector<double> TimeValues;

protected:
  void CreateXMLParser() override {
    this->XMLParser = PromptParser::New();
    this->XMLParser->AddObserver(vtkCommand::ErrorEvent, this, &VtiReader::PassOnError);
  }

  int ReadPrimaryElement(vtkXMLDataElement *element) override {
    const int result = this->vtkXMLImageDataReader::ReadPrimaryElement(element);
    this->TimeValues.resize(this->GetNumberOfTimeSteps());
    element->GetVectorAttribute("TimeValues", this->GetNumberOfTimeSteps(),
                                this->TimeValues.data());
    return result;
  }

  // VTK 9.6 keeps only the first array of a name, and leaves it unread if it is another step's.
  void SetupOutputData() override {
    for (int piece = 0; piece < this->NumberOfPieces && !this->TimeValues.empty(); ++piece) {
      this->DropOtherSteps(this->PointDataElements[piece]);
      this->DropOtherSteps(this->CellDataElements[piece]);
    }
    this->vtkXMLImageDataReader::SetupOutputData();
  }

private:
  void DropOtherSteps(vtkXMLDataElement *arrays) {
    std::vector<int> steps(this->TimeValues.size());
    for (int i = arrays ? arrays->GetNumberOfNestedElements() : 0; i-- > 0;) {
      vtkXMLDataElement *array = arrays->GetNestedElement(i);
      const int count =
          array->GetVectorAttribute("TimeStep", this->NumberOfTimeSteps, steps.data());
      if (count > 0 && !IsTimeStepInArray(this->CurrentTimeStep, steps.data(), count))
        arrays->RemoveNestedElement(array);
    }
  }

  // The reader does not notice every error of its parser.
  void PassOnError(vtkObject * /*parser*/, unsigned long event, void *text) {
    this->InvokeEvent(event, text);
  }
};

class VtiInput : public Input {
public:
  explicit VtiInput(std::string path) : Path(std::move(path)) {
    this->Open();
    this->Times = this->PipelineTimes = this->Source->GetTimes();
    if (this->Reader->TimeValues.size() == this->Times.size())
      this->Times = this->Reader->TimeValues;
  }

  Slab Read(int64_t step, iso_slab wanted) override {
    // In a file with TimeValues, a reader keeps the arrays of the extent that it read first.
    if (!this->Reader->TimeValues.empty())
      this->Open();
    std::optional<double> time;
    if (!this->PipelineTimes.empty())
      time = this->PipelineTimes.at(step);
    return this->Source->Fetch(time, wanted, Quoted(this->Path));
  }

private:
  void Open() {
    this->Source.reset();
    this->Reader = vtkSmartPointer<VtiReader>::New();
    this->Reader->SetFileName(this->Path.c_str());
    this->Source = std::make_unique<Upstream>(this->Reader, 0, Communicator());
    this->Source->AssumeStreaming();
  }

  std::string Path;
  vtkSmartPointer<VtiReader> Reader;
  std::unique_ptr<Upstream> Source;
  std::vector<double> PipelineTimes;
};

} // namespace

std::unique_ptr<Input> OpenVti(const std::string &path) {
  return std::make_unique<VtiInput>(path);
}

} // namespace isosight
