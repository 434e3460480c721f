// The C# source of the part of the JSON reader that reads numbers and dates, whatever the machine's culture is.

export const JSON_NUMBERS = String.raw`
internal sealed partial class JsonReader
{
    private static readonly double[] PowersOfTen =
    {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    };

    // The number that was scanned last is significand * 10^exponent, unless it has too many digits for a ulong.
    private ulong significand;
    private int exponent, numberStart;
    private bool isNegative, hasTooManyDigits;

    private static bool IsDigit(char sign) { return sign >= '0' && sign <= '9'; }

    private bool SkipSign(char sign)
    {
        if (at == text.Length || text[at] != sign) return false;
        at++;
        return true;
    }

    private FormatException NumberIsNot(string what) { at = numberStart; return Expected(what); }

    private int ScanDigits()
    {
        string source = text;
        ulong value = significand;
        int start = at, i = at;
        for (; i < source.Length; i++)
        {
            int digit = source[i] - '0';
            if (digit < 0 || digit > 9) break;
            if (value < ulong.MaxValue / 10 || (value == ulong.MaxValue / 10 && digit <= 5)) value = value * 10 + (ulong)digit;
            else hasTooManyDigits = true;
        }
        if (i == start) throw NumberIsNot("a number");
        significand = value;
        at = i;
        return i - start;
    }

    private void ScanNumber()
    {
        numberStart = Position;
        significand = 0;
        hasTooManyDigits = false;
        isNegative = SkipSign('-');
        ScanDigits();
        exponent = SkipSign('.') ? -ScanDigits() : 0;
        if (!SkipSign('e') && !SkipSign('E')) return;
        int sign = !SkipSign('+') && SkipSign('-') ? -1 : 1, power = 0, start = at;
        while (at < text.Length && IsDigit(text[at])) power = Math.Min(power * 10 + (text[at++] - '0'), 9999);
        if (at == start) throw NumberIsNot("a number");
        exponent += sign * power;
    }

    /// <summary>Scans a number, and tells whether it is whole and fits the significand. 1.0 and 1e3 are whole.</summary>
    private bool ScanWholeNumber()
    {
        ScanNumber();
        for (; exponent < 0 && significand % 10 == 0; exponent++) significand /= 10;
        for (; exponent > 0 && significand <= ulong.MaxValue / 10; exponent--) significand *= 10;
        return exponent == 0 && !hasTooManyDigits;
    }

    private bool FitsInt64 { get { return significand <= (isNegative ? 1UL << 63 : (ulong)long.MaxValue); } }

    private long Signed { get { return unchecked(isNegative ? -(long)significand : (long)significand); } }

    public long Integer(long least = long.MinValue, long most = long.MaxValue)
    {
        if (ScanWholeNumber() && FitsInt64 && Signed >= least && Signed <= most) return Signed;
        throw NumberIsNot(string.Format(CultureInfo.InvariantCulture, "a whole number from {0} to {1}", least, most));
    }

    public ulong UInt64()
    {
        if (ScanWholeNumber() && (!isNegative || significand == 0)) return significand;
        throw NumberIsNot("a whole number from 0 to 18446744073709551615");
    }

    private object AnyNumber()
    {
        bool isWhole = ScanWholeNumber();
        if (isWhole && FitsInt64) return Signed;
        if (isWhole && !isNegative) return significand;
        at = numberStart;
        return Double();
    }

    public float Single()
    {
        float value = (float)Double();
        if (float.IsInfinity(value)) throw NumberIsNot("a number that fits a float");
        return value;
    }

    public double Double()
    {
        ScanNumber();
        double value;
        // Both operands are exact here, so the result is correctly rounded.
        if (!hasTooManyDigits && significand <= 1UL << 53 && exponent >= -22 && exponent <= 22)
            value = exponent < 0 ? (long)significand / PowersOfTen[-exponent] : (long)significand * PowersOfTen[exponent];
        else value = NearestDouble(text.Substring(numberStart, at - numberStart).TrimStart('-'));
        if (double.IsInfinity(value)) throw NumberIsNot("a number that fits a double");
        return isNegative ? -value : value;
    }

    /// <summary>Mono's double.Parse can be wrong in the last bit, so its result is corrected with exact arithmetic.</summary>
    private double NearestDouble(string number)
    {
        const long infinity = 0x7FF0000000000000;
        double guess;
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out guess)) guess = double.MaxValue;
        var digits = new List<uint>();
        foreach (char sign in number)
        {
            if (IsDigit(sign)) MultiplyAndAdd(digits, 10, (uint)(sign - '0'));
            else if (sign != '.') break;
        }
        if (digits.Count == 0) return 0;
        long bits = BitConverter.DoubleToInt64Bits(guess);
        while (bits < infinity && RoundsAbove(digits, bits)) bits++;
        while (bits > 0 && !RoundsAbove(digits, bits - 1)) bits--;
        return BitConverter.Int64BitsToDouble(bits);
    }

    /// <summary>Compares the number with the point halfway between a double and the next. A tie goes to the even one.</summary>
    private bool RoundsAbove(List<uint> digits, long bits)
    {
        int biased = (int)(bits >> 52), twos = Math.Max(biased, 1) - 1076 - exponent;
        long halfway = 2 * ((bits & ((1L << 52) - 1)) + (biased > 0 ? 1L << 52 : 0)) + 1;
        List<uint> left = new List<uint>(digits), right = new List<uint> { (uint)(halfway & uint.MaxValue) };
        if (halfway >> 32 > 0) right.Add((uint)(halfway >> 32));
        for (int i = Math.Abs(exponent); i > 0; i--) MultiplyAndAdd(exponent > 0 ? left : right, 5, 0);
        for (int i = Math.Abs(twos); i > 0; i -= 31) MultiplyAndAdd(twos > 0 ? right : left, 1U << Math.Min(i, 31), 0);
        if (left.Count != right.Count) return left.Count > right.Count;
        for (int i = left.Count - 1; i >= 0; i--) if (left[i] != right[i]) return left[i] > right[i];
        return (bits & 1) == 1;
    }

    /// <summary>The words are the digits of a number to the base 2^32, the lowest first.</summary>
    private static void MultiplyAndAdd(List<uint> words, uint factor, ulong carry)
    {
        for (int i = 0; i < words.Count; i++, carry >>= 32)
        {
            carry += (ulong)words[i] * factor;
            words[i] = (uint)(carry & uint.MaxValue);
        }
        if (carry > 0) words.Add((uint)carry);
    }

    /// <summary>A time with a zone is converted to UTC. Any other stays as it is written.</summary>
    public static DateTime DateOf(string text)
    {
        DateTime date;
        bool isIso = text.Length >= 10 && text[4] == '-' && text[7] == '-';
        if (isIso && DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out date)) return date;
        throw new FormatException("Expected a date, but found \"" + text + "\".");
    }

    public DateTime UnixSeconds()
    {
        return new DateTime(1970, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddTicks(Integer(-62135596800, 253402300799) * TimeSpan.TicksPerSecond);
    }
}`;
