#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "base/error.hpp"
#include "base/random.hpp"
#include "tests/catch.hpp"
#include "traces/compression.hpp"
#include "traces/diff.hpp"
#include "traces/merge.hpp"
#include "traces/reader.hpp"
#include "traces/writer.hpp"

namespace dvmt {
namespace {

namespace fs = std::filesystem;

struct Execution {
  ExecutionKey key;
  std::string lines;
};

/// A folder of traces of one made-up run.
class TraceFolder {
 public:
  TraceFolder() {
    std::string name = (fs::temp_directory_path() / "dvmt-traces-XXXXXX").string();
    folder_ = ::mkdtemp(name.data());
  }
  ~TraceFolder() { fs::remove_all(folder_); }

  void make_run(int nodes, int ticks, std::uint64_t seed = 1) {
    Random random(seed, Draw::test);
    executions.clear();
    for (int time = 0; time < ticks; ++time) {
      for (int node = 1; node <= nodes; ++node) {
        if (random.chance(0.4)) continue;
        std::string lines = fmt::format("{{\"time\":{},\"node\":{},\"event\":\"execute\"}}\n", time, node);
        for (auto more = random.between(0, 3); more > 0; --more) {
          // Now and then a line is longer than any reader's buffer.
          const std::string filler(random.chance(0.002) ? 300'000 : 5, 'x');
          lines += fmt::format("{{\"time\":{},\"node\":{},\"event\":\"goal\",\"id\":\"{}\"}}\n", time, node,
                               filler);
        }
        executions.push_back({{Tick(time), NodeId(node)}, lines});
      }
    }
  }

  /// The trace of process `number` of `count`, or of the whole run if `count` is 0.
  fs::path write(std::uint32_t number, std::uint32_t count, const TraceEnd& end, bool close = true) const {
    const fs::path file = path(fmt::format("{}-of-{}.jsonl", number, count));
    TraceHeader header{.name = "a \"run\"\n", .seed = UINT64_MAX, .nodes = 9, .frames = Frame(3)};
    if (count > 0) header.part = TracePart{number, count, fmt::format("p{}", number), 77};
    {
      TraceWriter writer(file, header);
      for (const auto& [key, lines] : executions) {
        if (count == 0 || key.node.value % count + 1 == number) writer.write(lines);
      }
      if (close) writer.close();
    }
    if (!end.outcome.empty()) end_trace(file, end);
    return file;
  }

  std::vector<fs::path> write_parts(std::uint32_t count) const {
    std::vector<fs::path> parts;
    for (std::uint32_t number = count; number > 0; --number) parts.push_back(write(number, count, solved));
    return parts;
  }

  /// The merged trace, or the error.
  std::string merged(const std::vector<fs::path>& parts) const {
    const fs::path out = path("merged.jsonl");
    fs::remove(out);
    try {
      merge_traces(parts, out);
    } catch (const InputError& error) {
      CHECK(!exists(out));
      return error.what();
    }
    return read(out);
  }

  fs::path path(const std::string& name) const { return folder_ / name; }
  static std::string read(const fs::path& file) {
    std::ostringstream text;
    text << std::ifstream(file).rdbuf();
    return text.str();
  }
  static void replace(const fs::path& file, const std::string& text) { std::ofstream(file) << text; }

  std::vector<Execution> executions;
  const TraceEnd solved{.outcome = "solved", .solution_time = Tick(7), .end_time = Tick(9), .digest = "abc"};

 private:
  fs::path folder_;
};

bool mentions(const std::string& text, std::string_view words) {
  UNSCOPED_INFO(text.substr(0, 600));
  return text.find(words) != std::string::npos;
}

TEST_CASE_METHOD(TraceFolder, "merged parts are the one-process trace, byte for byte") {
  for (const std::uint32_t count : {1U, 2U, 7U, 300U}) {
    make_run(count == 300 ? 280 : 12, count == 300 ? 20 : 500, count);
    const bool equal = merged(write_parts(count)) == read(write(0, 0, solved));
    CHECK(equal);
  }
}

TEST_CASE_METHOD(TraceFolder, "a reader gives back the header, the events and the end") {
  make_run(3, 5);
  TraceReader reader(write(0, 0, solved));
  CHECK(reader.header().name == "a \"run\"\n");
  CHECK(reader.header().seed == UINT64_MAX);
  std::vector<ExecutionKey> keys;
  while (reader.next()) {
    if (reader.event() == "execute") keys.push_back(reader.key());
  }
  CHECK(std::ranges::equal(keys, executions, {}, {}, &Execution::key));
  CHECK(reader.end() == solved);
  CHECK(!reader.alteration());
}

TEST_CASE_METHOD(TraceFolder, "merge refuses parts that are missing, repeated or of another run") {
  make_run(6, 10);
  const auto parts = write_parts(3);
  CHECK(mentions(merged({parts[0], parts[2]}), "part 2 is missing"));
  CHECK(mentions(merged({parts[0], parts[1], parts[2], parts[1]}), "part 2 of the run is given twice"));
  CHECK(mentions(merged({parts[0], parts[1], write(1, 2, solved)}), "different runs"));
  CHECK(mentions(merged({parts[0], write(0, 0, solved)}), "whole run"));
  write(1, 3, {.outcome = "solved", .digest = "other"});
  CHECK(mentions(merged(parts), "different runs"));
  write(1, 3, {});
  CHECK(mentions(merged(parts), "no outcome"));
}

TEST_CASE_METHOD(TraceFolder, "merge notices a part that is cut anywhere, or has any event byte changed") {
  make_run(2, 3);
  const auto parts = write_parts(2);
  const std::string good = read(parts[0]);
  for (std::size_t size = 1; size + 1 < good.size(); ++size) {
    replace(parts[0], good.substr(0, size));
    CHECK(mentions(merged(parts), size < 17 ? "not a dvmt trace" : "cut short"));
  }
  for (std::size_t at = good.find('\n'); at < good.find(R"({"event":"end")"); ++at) {
    std::string bad = good;
    bad[at] ^= 1;
    replace(parts[0], bad);
    CHECK(mentions(merged(parts), parts[0].string()));
  }
}

TEST_CASE_METHOD(TraceFolder, "a run cut short merges up to the tick that all its parts reached") {
  make_run(6, 20);
  const auto stopped = [](std::int64_t until) {
    return TraceEnd{.outcome = "interrupted", .until = Tick(until)};
  };
  const std::string whole = read(write(0, 0, stopped(11)));
  CHECK(mentions(whole, R"({"time":10,)"));
  CHECK(!mentions(whole, R"({"time":11,)"));
  const bool equal = merged({write(1, 2, stopped(15)), write(2, 2, stopped(11))}) == whole;
  CHECK(equal);

  // This process was killed while it wrote tick 11.
  const fs::path killed = write(2, 2, {}, false);
  const std::string text = read(killed);
  replace(killed, text.substr(0, text.rfind(R"({"time":11,)") + 40));
  end_trace(killed, {.outcome = "interrupted"});
  const bool mended = merged({write(1, 2, stopped(15)), killed}) == whole;
  CHECK(mended);
}

TEST_CASE_METHOD(TraceFolder, "a compressed trace whose last frame is torn ends with the frame before") {
  make_run(3, 10);
  const fs::path plain = write(0, 0, {}, false);
  const std::string text = read(plain);
  const std::size_t middle = text.find(R"({"time":6,)");
  replace(plain, text.substr(0, middle));
  end_trace(plain, {.outcome = "failed"});
  const std::string last = compress_frame(text.substr(middle));
  for (const std::size_t kept : {std::size_t{0}, std::size_t{3}, last.size() / 2, last.size() - 1}) {
    replace(path("torn.zst"), compress_frame(text.substr(0, middle)) + last.substr(0, kept));
    end_trace(path("torn.zst"), {.outcome = "failed"});
    CHECK(diff_traces(plain, path("torn.zst")).equal);
  }
}

TEST_CASE_METHOD(TraceFolder, "diff pairs executions, so one that is missing is one difference") {
  make_run(4, 30);
  const fs::path first = path("first.jsonl");
  fs::rename(write(0, 0, solved), first);
  CHECK(diff_traces(first, write(0, 0, solved)).equal);

  const ExecutionKey gone = executions[20].key;
  executions.erase(executions.begin() + 20);
  const auto difference = diff_traces(first, write(0, 0, solved));
  CHECK(!difference.equal);
  CHECK(mentions(difference.text, fmt::format("at time {}, node {}:", gone.time.value, gone.node.value)));
  CHECK(mentions(difference.text,
                 fmt::format("{} equal, 0 different, 1 only in the first, 0 only", executions.size())));
}

TEST_CASE("a full disk is an error that names the trace") {
  CHECK_THROWS_WITH(TraceWriter("/dev/full", TraceHeader{}),
                    "cannot write /dev/full: No space left on device");
}

TEST_CASE("any bytes make a valid JSON string") {
  CHECK(json_string("a\"\\\n\xC3\xA9\xFF\xE2\x82") == "\"a\\\"\\\\\\u000a\xC3\xA9\uFFFD\uFFFD\uFFFD\"");
}

}  // namespace
}  // namespace dvmt
