// Stand-ins for what a Luban game has besides its generated code. They have only members that Luban's own runtime has.

export const LUBAN_RUNTIME = String.raw`
using System; using System.Collections.Generic; using System.Linq;
namespace Luban {
  abstract public class BeanBase { public abstract int GetTypeId(); }
  public class SerializationException : Exception { public SerializationException(string message) : base(message) { } }
  public static class StringUtil {
    public static string CollectionToString<T>(IEnumerable<T> items) => "[" + string.Join(",", items) + "]";
    public static string CollectionToString<K, V>(IDictionary<K, V> map) => "{" + string.Join(",", map.Select(e => e.Key + "=" + e.Value)) + "}";
  }
  public sealed class ByteBuf {
    readonly System.IO.BinaryReader reader;
    public ByteBuf(byte[] bytes) { reader = new System.IO.BinaryReader(new System.IO.MemoryStream(bytes)); }
    public byte ReadByte() => reader.ReadByte();
    public bool ReadBool() => reader.ReadBoolean();
    public float ReadFloat() => reader.ReadSingle();
    public double ReadDouble() => reader.ReadDouble();
    public string ReadString() => System.Text.Encoding.UTF8.GetString(reader.ReadBytes(ReadSize()));
    public int ReadSize() => ReadInt();
    public int ReadInt() => (int)ReadLong();
    public long ReadLong() {
      byte first = ReadByte();
      int more = Convert.ToString(first, 2).PadLeft(8, '0').TakeWhile(bit => bit == '1').Count();
      return reader.ReadBytes(more).Aggregate((long)(first & (0x7F >> more)), (value, next) => value << 8 | next);
    }
    public short ReadShort() {
      int first = ReadByte();
      return (short)(first < 0x80 ? first : (first == 0xFF ? ReadByte() : first & 0x3F) << 8 | ReadByte());
    }
  }
}`;

/** Like the real one, it gives a node for a missing member, and a default for a value of another kind. */
export const simpleJson = (namespace: string) => String.raw`
using System.Linq; using Newtonsoft.Json.Linq;
namespace ${namespace} {
  public enum JSONNodeType { Array, Object, String, Number, NullValue, Boolean, None }
  public static class JSON { public static JSONNode Parse(string text) => new JSONNode(JToken.Parse(text)); }
  public class JSONNode {
    readonly JToken token;
    internal JSONNode(JToken token) { this.token = token; }
    public JSONNodeType Tag => token == null ? JSONNodeType.None : token.Type == JTokenType.Null ? JSONNodeType.NullValue
      : token.Type == JTokenType.Integer || token.Type == JTokenType.Float ? JSONNodeType.Number
      : (JSONNodeType)System.Enum.Parse(typeof(JSONNodeType), token.Type.ToString());
    public bool IsArray => Tag == JSONNodeType.Array;
    public bool IsObject => Tag == JSONNodeType.Object;
    public bool IsString => Tag == JSONNodeType.String;
    public bool IsNumber => Tag == JSONNodeType.Number;
    public bool IsBoolean => Tag == JSONNodeType.Boolean;
    public int Count => token.Count();
    public int AsInt => (int)(double)this;
    public JSONNode this[int index] => new JSONNode(token[index]);
    public JSONNode this[string name] => new JSONNode(token[name]);
    public static implicit operator string(JSONNode node) => node.IsString ? (string)node.token : "";
    public static implicit operator bool(JSONNode node) => node.IsBoolean && (bool)node.token;
    public static implicit operator double(JSONNode node) => node.IsNumber ? (double)node.token : 0;
    public static implicit operator float(JSONNode node) => (float)(double)node;
    public static implicit operator long(JSONNode node) => node.IsNumber ? (long)node.token : 0;
    public static implicit operator int(JSONNode node) => node.AsInt;
  }
}`;
