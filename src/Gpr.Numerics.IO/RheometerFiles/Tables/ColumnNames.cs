using System.Text.RegularExpressions;

namespace Gpr.Numerics.IO;

internal enum Quantity
{
    Other,
    ShearRate,
    Stress,
    Viscosity,

    /// <summary>The speed of a viscometer's rotor.</summary>
    Speed,

    /// <summary>The angle by which its dial has turned.</summary>
    Dial,

    /// <summary>The name or number of the step that a row belongs to.</summary>
    Step,

    Sample,
    Time,

    /// <summary>Something that only an oscillation has.</summary>
    Oscillation,
}

/// <summary>What a header means.</summary>
/// <param name="Quantity">What it names.</param>
/// <param name="Name">The words that name it.</param>
/// <param name="Unit">What follows them, which should be a unit.</param>
/// <param name="IsSymbol">Whether the name is so short that it may stand for something else.</param>
internal readonly record struct Heading(Quantity Quantity, string Name, string Unit, bool IsSymbol)
{
    /// <summary>Words that tell it from another column of the same quantity, such as "down" or "corrected".</summary>
    public string? Label { get; init; }
}

/// <summary>
/// The names of columns in English, French, German, Spanish, Portuguese, Italian, Russian, Japanese and Chinese. Only a
/// whole name counts, so "normal stress" is no stress.
/// </summary>
internal static partial class ColumnNames
{
    private static readonly Quantity[] Named = Enum.GetValues<Quantity>()[1..];

    public static Heading Parse(string header)
    {
        if (header.Length is 0 or > 100)
            return default;
        string text = TextDecoding.Fold(header).Replace('_', ' ').Trim().TrimStart('#').Trim();
        if (Name().Match(text) is not { Success: true } match)
            return default;
        Quantity quantity = Named.First(own => match.Groups[own.ToString()].Success);
        string name = match.Groups[quantity.ToString()].Value, rest = match.Groups["rest"].Value.Trim();
        if (quantity is Quantity.Step or Quantity.Sample)
            return rest is "" or ":" or "#" ? new(quantity, name, "", false) : default;
        if (quantity is Quantity.Time or Quantity.Oscillation)
            return new(quantity, name, UnitIn(rest), false);

        // What is in brackets, or last, is the unit. Words before that make it another quantity, or label its curve.
        Match bracket = LastBracket().Match(rest);
        string unit = UnitIn(rest), words = bracket.Success ? rest[..bracket.Index].Trim() : rest;
        Heading heading = new(quantity, name, unit, match.Groups["symbol"].Success) { Label = match.Groups["kind"].Value };
        if (!bracket.Success && Units.Factor(quantity, unit) is not null)
            return heading;
        if (Multiplier().IsMatch(words))
            return heading with { Unit = bracket.Success ? words + unit : unit };
        bool isKnown = bracket.Success && Units.Factor(quantity, unit) is not null;
        bool isOther = Qualifier().IsMatch(words) || (Word().IsMatch(words) && (!isKnown || heading.IsSymbol));
        return isOther ? default : heading with { Label = (heading.Label + (bracket.Success ? words : "")).Trim() };
    }

    /// <summary>The unit in a text: what is in its last brackets, or else all of it but a preposition.</summary>
    public static string UnitIn(string text)
    {
        string folded = TextDecoding.Fold(text);
        return Units.Normal(
            LastBracket().Match(folded) is { Success: true } bracket
                ? bracket.Groups[1].Value : Preposition().Replace(folded, ""));
    }

    [GeneratedRegex(
        """
        ^(?<kind>(?:corrected|true|mean|average|measured|wall|apparent(?!\ *visc))\ +)?
         (?:(?<Oscillation>g\ ?(?:'|"|″|\*)|\|?(?:g|η|eta)\*|(?:storage|loss|complex|elastic|viscous)\ *(?:shear\ *)?modulus
              |(?:angular\ *)?frequen(?:cy|ce|z|za)|frecuencia|frequencia|kreisfrequenz|(?:speicher|verlust)modul
              |module\ (?:de\ conservation|de\ stockage|de\ perte|elastique)|(?:f|ω|omega)(?=\W+(?:in\ )?hz)
              |частота(?!\ вращ)|角?周波数|角?频率|角?頻率|貯蔵弾性率|储能模量)
          |(?<Sample>sample(?:\ *(?:id|name|no\.?))?|echantillon|probe|muestra|amostra|campione|образец|サンプル|試料|样品|樣品
              |batch|formulation|fluid|material|mix|mud|specimen)
          |(?<Step>action(?:\ *name)?|(?:step|segment|seg|interval(?:le|l|o|lo)?|sweep|run|curve|record)
                (?:\ *(?:name|no\.?|nr\.?|number|index|id))?
              |test\ *state|etape|nom\ de\ l'(?:action|etape)|abschnitt|schritt|aktion(?:sname)?
              |paso|passo|etapa|fase|segmento|шаг|этап|интервал|сегмент|ステップ|インターバル|区間|步骤|步驟|区间)
          |(?<Time>(?:(?:step|elapsed|segment|interval)\ *)?time|t(?:\ seg)?(?=\W+(?:in\ )?(?:s|min)\b)
              |temps|zeit|tiempo|tempo|время|時間|时间)
          |(?<ShearRate>(?:shear|strain|sh?\.?)[\ -]*rate
              |(?:gradient|taux|vitesse)\ *de\ *cisaillement|gradient\ de\ vitesse
              |scher(?:rate|geschwindigkeit|gefa?e?lle)|geschwindigkeitsgefa?e?lle
              |(?:velocidad|velocidade|tasa|taxa|gradiente|rapidez)\ de\ (?:cizall(?:a|amiento|adura)|corte|cisalhamento
                |deformacion|deformacao|velocidade?)
              |(?:velocita|gradiente|tasso)\ di\ (?:taglio|scorrimento|deformazione|velocita)
              |(?:скорость|градиент\ скорости)\ (?:сдвига|деформации)|градиент\ скорости
              |(?:せん断|剪断|ずり|ズリ)速度|(?:剪切|切变|剪)(?:速率|速度|率)
              |gamma[\ -]*(?:dot|p(?:oint|unkt)?)|γ\u0307|(?<symbol>rate|gamma|γ|gp|sr|[ad](?=\W+(?:in\ )?(?:1/s|s-1))))
          |(?<Stress>(?:(?:shear|sh?\.?)[\ -]*)?stress
              |contrainte(?:\ *de\ *cisaillement|\ tangentielle)?|(?:schub|scher)?spannung
              |(?:esfuerzo|tension|tensao)(?:\ de\ (?:cizall(?:a|amiento|adura)|corte|cisalhamento)|\ cortante|\ cisalhante
                |\ tangencial)?
              |(?:sforzo|tensione|sollecitazione)(?:\ di\ taglio|\ tangenziale)?
              |(?:касательное\ |сдвиговое\ )?напряжение(?:\ сдвига)?
              |(?:せん断|剪断|ずり|ズリ)?応力|(?:剪切|剪|切)?[应應]力|(?<symbol>tau|sigma|τ|σ|ss|‚))
          |(?<Viscosity>
              (?:(?:shear|apparent|app\.?|dynamic|dynamische|scheinbare|scher|динамическая|эффективная|кажущаяся)\ *)?
              (?:viscosity|visc\.?|viscosite(?:\ apparente|\ dynamique|\ de\ cisaillement)?|viskosita?e?t
                |(?:viscosidade?|viscosita)(?:\ ap?parente|\ dinamica)?|вязкость)
              |(?:せん断|剪切|表观|見かけ)?[粘黏]度|(?<symbol>eta|η|ƒ))
          |(?<Speed>rpm|(?:(?:rotor|rotation(?:al)?|fann)\ *)?speed|drehzahl|velocidade?(?=\W+rpm)|转速|回転数)
          |(?<Dial>(?:fann\ *)?(?:dial(?:\ *(?:readings?|deflection))?|deflection|readings?)|θ|theta
              |lectura(?:\ del\ dial)?|leitura|deflexao|读数))
        (?<rest>(?:[^\p{L}].*|pa|pas|mpas?|kpa|cp)?)$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex Name();

    [GeneratedRegex(@"[\[({]([^\[\](){}]*)[\])}]\W*$")]
    private static partial Regex LastBracket();

    [GeneratedRegex(@"^[\s,]*(?:in |en |em |в |/\s*(?!s(?:ec)?$))")]
    private static partial Regex Preposition();

    [GeneratedRegex(
        """
        ^[*'"0]|[±\p{Lo}]|\b(?:sd|std|dev|err|sem|min|max|fit|set|amp|rel|n1|yp|y|xx|yy|zz)\b
        |amplitu|sinus|oscill|[ck]omple|norm|норм|erro|deviat|stdev|yield|fluenc|escoam|seuil|limit|target|offset
        |ratio|growth
        |relax|factor|index|unit|range|resid|model|calc|predict|uncert|plastic|kinemat|cinemat|extension|elongation|variat
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Qualifier();

    [GeneratedRegex(@"\p{L}{4,}")]
    private static partial Regex Word();

    [GeneratedRegex(@"[x×*/·]\s*10|10\s*[³-]|\^|\b1e")]
    private static partial Regex Multiplier();
}
