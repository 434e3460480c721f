// For each language, a program that reads all.json as the generated type `Tables`, and writes it to back.json.
const JACKSON = ['core', 'databind', 'annotations'].map((part) => `/usr/share/java/jackson-${part}.jar`).join(':');

export const PROGRAMS = [
  {
    language: 'go',
    output: 'gamedata/data.go',
    files: {
      'go.mod': 'module game\n\ngo 1.19\n',
      'main.go': `package main
import ("os"; "game/gamedata")
func main() {
  text, _ := os.ReadFile("all.json")
  tables, fault := gamedata.UnmarshalTables(text)
  if fault != nil || tables.X等级[0].X攻击 != 5 { panic(fault) }
  back, _ := tables.Marshal()
  os.WriteFile("back.json", back, 0644)
}`,
    },
    commands: ['GOCACHE="$PWD/cache" GOPATH="$PWD/path" CGO_ENABLED=0 go run .'],
  },
  {
    language: 'java',
    output: 'GameData.java',
    files: {
      'Main.java': `import java.nio.file.*; import gamedata.GameData;
class Main { public static void main(String[] args) throws Exception {
  var tables = GameData.Converter.fromJsonString(Files.readString(Path.of("all.json")));
  if (tables.get\\u7b49\\u7ea7().get(0).get\\u653b\\u51fb() != 5) throw new Exception("wrong value");
  Files.writeString(Path.of("back.json"), GameData.Converter.toJsonString(tables));
} }`,
    },
    commands: [
      `javac -encoding ascii -d classes -cp ${JACKSON} GameData.java Main.java`,
      `java -cp classes:${JACKSON} Main`,
    ],
  },
  {
    language: 'cpp',
    output: 'data.hpp',
    files: {
      'main.cpp': `#include <fstream>
#include "data.hpp"
int main() {
  gamedata::Tables tables = nlohmann::json::parse(std::ifstream("all.json"));
  std::ofstream("back.json") << nlohmann::json(tables);
}`,
    },
    commands: ['g++ -std=c++17 -I/usr/include/nlohmann main.cpp', './a.out'],
  },
  {
    language: 'rust',
    output: 'src/data.rs',
    files: {
      'Cargo.toml':
        '[package]\nname = "game"\nversion = "0.1.0"\nedition = "2021"\n[dependencies]\nserde = { version = "1", features = ["derive"] }\nserde_json = "1"\n',
      'home/config.toml':
        '[source.crates-io]\nreplace-with = "debian"\n[source.debian]\ndirectory = "/usr/share/cargo/registry"\n',
      'src/main.rs': `mod data;
fn main() {
  let tables: data::Tables = serde_json::from_str(&std::fs::read_to_string("all.json").unwrap()).unwrap();
  std::fs::write("back.json", serde_json::to_string(&tables).unwrap()).unwrap();
}`,
    },
    commands: ['PATH=/usr/bin:/bin CARGO_HOME="$PWD/home" cargo run --offline --quiet'],
  },
  {
    language: 'python',
    output: 'data.py',
    files: {
      'main.py': `import json, data
json.dump(data.tables_to_dict(data.tables_from_dict(json.load(open('all.json', encoding='utf-8')))), open('back.json', 'w'))`,
    },
    commands: ['/usr/bin/python3 main.py'],
  },
];
