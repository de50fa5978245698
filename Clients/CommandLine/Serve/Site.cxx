#include "Site.h"

#include "Handle.h"
#include "page_files.h"

#include <chrono>
#include <cstring>
#include <sstream>

namespace isosight {
namespace {

constexpr const char *JsonType = "application/json";
constexpr const char *MessageType = "application/octet-stream";

constexpr const char *HeadersOfAll = "Cache-Control: no-store\r\n"
                                     "X-Content-Type-Options: nosniff\r\n";
// With no-referrer, a browser would send a beacon with an Origin of "null".
constexpr const char *HeadersOfDocuments =
    "Content-Security-Policy: default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; "
    "style-src 'self'; connect-src 'self'; worker-src 'self'; img-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'\r\n"
    "Referrer-Policy: same-origin\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n";

double Seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

HttpAnswer TextAnswer(iso_http_status status, const std::string &text, std::string headers = {}) {
  return {status, "text/plain; charset=utf-8", text + "\n", ISO_CODING_IDENTITY,
          std::move(headers)};
}

HttpAnswer Refusal(const iso_verdict &verdict) {
  return TextAnswer(verdict.status, verdict.text);
}

// Takes the content over.
HttpAnswer ContentAnswer(const char *mediaType, const iso_content &content) {
  const Handle<void> owner(content.bytes);
  return {
      ISO_HTTP_OK, mediaType, {content.bytes, content.bytes + content.size}, content.coding, {}};
}

std::string StepHeader(const iso_step_reply &reply, double seconds) {
  const iso_stats &stats = reply.stats;
  std::ostringstream text;
  text.precision(4);
  text << std::boolalpha << R"(IsoSight-Step: {"settled":)" << stats.settled << R"(,"converged":)"
       << stats.converged << R"(,"whole":)" << reply.whole << R"(,"progress":)" << stats.progress
       << R"(,"level":)" << stats.level << R"(,"short_of_memory":)" << stats.short_of_memory
       << R"(,"triangles_extracted":)" << stats.triangles_extracted << R"(,"visibility_queries":)"
       << stats.queries << R"(,"bytes_read":)" << reply.bytes_read << R"(,"seconds":)" << seconds
       << R"(,"bytes":)" << reply.message.size << "}\r\n";
  return text.str();
}

} // namespace

Site::Site(iso_service *service, const iso_series &series, const iso_opening &opening,
           iso_guard guard)
    : Service(service), Guard(guard) {
  for (const iso_coding coding : {ISO_CODING_IDENTITY, ISO_CODING_GZIP, ISO_CODING_ZSTD}) {
    iso_content content{};
    Check(iso_describe_series(&series, &opening, coding, &content));
    this->Fixed["volume"].at(coding) = ContentAnswer(JsonType, content);
    for (size_t i = 0; i < iso_page_file_count; ++i) {
      const iso_page_file &file = iso_page_files[i];
      Check(iso_encode_content(file.bytes, file.size, coding, &content));
      this->Fixed[file.name].at(coding) = ContentAnswer(file.media_type, content);
    }
  }
}

HttpAnswer Site::Histogram(const HttpRequest &request) {
  const std::string_view query = request.Query ? request.Query : "";
  iso_field_choice field{};
  iso_verdict verdict = iso_parse_field(query.data(), query.size(), &field);
  iso_content json{};
  if (verdict.status == ISO_HTTP_OK)
    this->Jobs.Await([&] {
      verdict = iso_service_histogram(this->Service, field, Seconds(), request.Coding, &json);
    });
  return verdict.status == ISO_HTTP_OK ? ContentAnswer(JsonType, json) : Refusal(verdict);
}

HttpAnswer Site::Step(const HttpRequest &request) {
  const std::string form = request.ReadBody();
  const double start = Seconds();
  iso_step_request step{};
  iso_verdict verdict = iso_parse_step(form.data(), form.size(), &step);
  iso_step_reply reply{};
  if (verdict.status == ISO_HTTP_OK)
    this->Jobs.Await([&] {
      verdict = iso_service_step(this->Service, &step, Seconds(), request.Coding, &reply);
    });
  if (verdict.status != ISO_HTTP_OK)
    return Refusal(verdict);
  HttpAnswer answer = ContentAnswer(MessageType, reply.message);
  answer.Headers = StepHeader(reply, Seconds() - start);
  return answer;
}

HttpAnswer Site::Leave(const HttpRequest &request) {
  const std::string form = request.ReadBody();
  iso_viewer_id viewer{};
  const iso_verdict verdict = iso_parse_viewer(form.data(), form.size(), &viewer);
  if (verdict.status != ISO_HTTP_OK)
    return Refusal(verdict);
  this->Jobs.Await([&] { iso_service_leave(this->Service, &viewer); });
  return {ISO_HTTP_NO_CONTENT, {}, {}, ISO_CODING_IDENTITY, {}};
}

HttpAnswer Site::Route(const HttpRequest &request) {
  const iso_verdict verdict =
      iso_guard_check(&this->Guard, request.Path, request.Host, request.Origin);
  if (verdict.status != ISO_HTTP_OK)
    return Refusal(verdict);
  const std::string rest = request.Path + 1 + std::strlen(this->Guard.token);
  // The page's addresses are relative to the token's folder.
  if (rest.empty())
    return TextAnswer(ISO_HTTP_MOVED, "The address ends in a slash.",
                      std::string("Location: ") + this->Guard.token + "/\r\n");
  const std::string name = rest == "/" ? "index.html" : rest.substr(1);
  const auto fixed = this->Fixed.find(name);
  const bool takesForm = name == "step" || name == "leave";
  if (!takesForm && name != "histogram" && fixed == this->Fixed.end())
    return TextAnswer(ISO_HTTP_NOT_FOUND, "There is no such page.");
  if (takesForm ? request.Method != "POST" : request.Method != "GET" && request.Method != "HEAD")
    return TextAnswer(ISO_HTTP_WRONG_METHOD, "This page takes another method.",
                      takesForm ? "Allow: POST\r\n" : "Allow: GET, HEAD\r\n");
  if (fixed != this->Fixed.end())
    return fixed->second.at(request.Coding);
  return name == "step"    ? this->Step(request)
         : name == "leave" ? this->Leave(request)
                           : this->Histogram(request);
}

// A step's answer is never a document, and is so frequent that its headers count.
HttpAnswer Site::Answer(const HttpRequest &request) {
  HttpAnswer answer = this->Route(request);
  answer.Headers += HeadersOfAll;
  if (answer.MediaType != MessageType)
    answer.Headers += HeadersOfDocuments;
  return answer;
}

void Site::Work() {
  this->Jobs.WorkFor(std::chrono::milliseconds(250));
  iso_service_drop_idle(this->Service, Seconds());
}

} // namespace isosight
