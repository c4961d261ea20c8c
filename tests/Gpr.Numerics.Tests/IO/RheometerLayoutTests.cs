using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Gpr.Numerics.Tests;

/// <summary>Layouts of real exports. Every synthetic curve is σ = 20 + 3√γ̇ unless its fixture says otherwise.</summary>
public class RheometerLayoutTests
{
    private const string Header = "Shear rate (1/s);Stress (Pa)\n";

    private static readonly double[] Rates = [.. Enumerable.Range(0, 12).Select(index => 0.25 * Math.Pow(2, index))];
    private static readonly RheometerReader Unnamed = new() { Columns = [ColumnRole.Rate, ColumnRole.Stress] };

    private static double Stress(double rate) => 20 + 3 * Math.Sqrt(rate);

    private static string Rows(Func<double, FormattableString> row, IEnumerable<double> rates = null) =>
        string.Concat((rates ?? Rates).Select(rate => Invariant(row(rate)) + "\n"));

    private static string Plain => Rows(rate => $"{rate};{Stress(rate)}");

    private static RheometerFile Read(string text, RheometerReader reader = null, int page = 65001) =>
        (reader ?? new()).Read(
        new MemoryStream((CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.UTF8).GetBytes(text)));

    private static double[] Parameters(RheometerFile file) => [.. file.FlowCurves
        .SelectMany(curve => Fit.HerschelBulkley(curve.ShearRates, curve.Stresses).Parameters)
        .Select(parameter => parameter.Value)];

    private static void HasCurves(RheometerFile file, int count = 1, double percent = 0.1) => Assert.That(
        Parameters(file),
        Is.EqualTo(Enumerable.Repeat(new[] { 20, 3, 0.5 }, count).SelectMany(one => one)).Within(percent).Percent,
        string.Join('\n', file.Notes));

    private static JsonObject Answers => JsonNode.Parse(File.ReadAllText(Fixture("rheometer/answers.json")))!.AsObject();

    private static IEnumerable<string> Exports() => Answers.Select(entry => entry.Key);

    [Test]
    public void EachLayoutGivesTheParametersThatItWasMadeFrom([ValueSource(nameof(Exports))] string name)
    {
        RheometerReader reader = name is "no-header-blocks.txt" or "side-by-side.csv" ? Unnamed : new();
        IEnumerable<double> expected =
            Answers[name].AsArray().SelectMany(fit => fit.AsObject().Select(value => (double)value.Value));
        Assert.That(Parameters(reader.Read(Fixture($"rheometer/{name}"))), Is.EqualTo(expected).Within(0.1).Percent);
    }

    [TestCase("Velocidad de cizalla [1/s];Esfuerzo de cizalla [Pa]", 1252)]
    [TestCase("Tasa de corte (1/s);Tensión de corte (Pa)", 1252)]
    [TestCase("Taxa de Cisalhamento (1/s);Tensão de Cisalhamento (Pa)", 1252)]
    [TestCase("Velocità di taglio [1/s];Sforzo di taglio [Pa]", 1252)]
    [TestCase("Скорость сдвига, 1/с;Напряжение сдвига, Па", 1251)]
    [TestCase("Shear rate (1/сек);Shear stress (Па)", 1251)]
    [TestCase("ずり速度（1/s）;ずり応力（Pa）", 932)]
    [TestCase("剪切速率 (1/秒);剪切应力 (帕)", 936)]
    [TestCase("剪切速率 (1/s);剪切應力 (Pa)", 950)]
    [TestCase("SR (1/s);SS (Pa)", 1252)]
    [TestCase("GP in 1/s;Tau in Pa", 1252)]
    public void NamesAreKnownInUnicodeAndInTheirOwnCodePage(string header, int page)
    {
        HasCurves(Read($"{header}\n{Plain}"));
        HasCurves(Read($"{header}\n{Plain}", page: page));
    }

    private static IEnumerable<TestCaseData> Layouts()
    {
        static TestCaseData Case(string name, string text, int count = 1) =>
            new TestCaseData(text, count).SetArgDisplayNames(name);
        static string Across(Func<double, double> value, double[] rates = null) =>
            string.Concat((rates ?? Rates).Select(rate => Invariant($";{value(rate)}"))) + "\n";
        static double Dial(double speed) => Stress(1.7023 * speed) / 0.511;
        double[] speeds = [600, 300, 200, 100, 6, 3];
        string dynes = "Rate;Stress\n" + Rows(rate => $"{rate};{10 * Stress(rate)}");
        yield return Case("list of units", "Units: 1/s, dyn/cm²\n" + dynes);
        yield return Case("unit in a cell", "Stress units;dyne/cm2\n\n" + dynes);
        yield return Case("unit in words", "# Shear stress in dyn/cm2\n" + dynes);
        yield return Case(
            "unit of viscosity alone",
            "Rate;Stress;Viscosity (cP)\n" + Rows(r => $"{r};{10 * Stress(r)};{1000 * Stress(r) / r}"));
        yield return Case(
            "side by side",
            "A;;;B\nStress (Pa);Shear rate (1/s);;Stress (kPa);Shear rate (1/s)\n"
                + Rows(r => $"{Stress(r)};{r};;{Stress(2 * r) / 1000};{2 * r}"),
            2);
        yield return Case(
            "shared rate",
            "Shear rate (1/s);Stress 1 (Pa);Stress SD (Pa);Stress 2 (Pa)\n" + Rows(r => $"{r};{Stress(r)};0.3;{Stress(r)}"),
            2);
        yield return Case("transposed", $"Shear rate;1/s{Across(r => r)}Stress;kPa{Across(r => Stress(r) / 1000)}");
        yield return Case(
            "transposed, stress first",
            string.Concat(Enumerable.Repeat($"Stress (Pa){Across(Stress)}Rate (1/s){Across(r => r)}", 2)), 2);
        yield return Case(
            "dials by sample", $"RPM{Across(r => r, speeds)}Mud A{Across(Dial, speeds)}Mud B{Across(Dial, speeds)}", 2);
        yield return Case("dials by header", $"Mud;Density;θ600;θ300;θ200;θ100;θ6;θ3\nA;1.2{Across(Dial, speeds)}");
        yield return Case("strain beside rate", "γ;γ̇;τ\n" + Rows(r => $"{7 * r * r};{r};{Stress(r)}"));
        yield return Case(
            "a table for each rate",
            string.Concat(Rates.Select(
                (r, index) => $"Interval {index}\n{Header}" + Rows(t => $"{r};{Stress(r) + 9 * Math.Exp(-9 * t)}"))));
        yield return Case(
            "stairs with no labels",
            Header + string.Concat(Rates.Select(r => Rows(t => $"{r};{Stress(r) + 9 * Math.Exp(-9 * t)}"))));
        yield return Case(
            "clock starts again",
            "Time (s);" + Header + Rows(t => $"{t};50;{99 - Math.Log(t)}") + Rows(r => $"{r};{r};{Stress(r)}"));
        yield return Case(
            "unnamed repeats", $"x;{Header}{Rows(r => $"A;{r};{Stress(r)}")}{Rows(r => $"B;{r};{Stress(r)}")}", 2);
        yield return Case(
            "up and down", "Rate (1/s);Stress up (Pa);Stress down (Pa)\n" + Rows(r => $"{r};{Stress(r)};{Stress(r)}"), 2);
        yield return Case("units over names", "1/s;dyn/cm2\n" + dynes);
        yield return Case("unit in a footnote", dynes + "\nNote: stress in dyn/cm2\n");
        yield return Case("column of units", "Rate;Unit;Stress;Unit\n" + Rows(r => $"{r};1/s;{Stress(r) / 1000};kPa"));
        yield return Case(
            "mud report", "Property;A;B\nWeight;9;9\n" + Rows(s => $"{s} rpm;{Dial(s)};{Dial(s)}", speeds) + "PV;3;3\n", 2);
        yield return Case("gel strength", "x;RPM;Dial\n" + Rows(s => $";{s};{Dial(s)}", speeds) + "10 min gel;3;99\n");
        yield return Case("statistics", $"n;{Header}{Rows(r => $"1;{r};{Stress(r)}")}Mean;85;40\n");
        yield return Case("symbol font", $"Á in 1/s;‚ in Pa\n{Plain}");
        yield return Case("a name with creep", $"Anti-creep grease\n{Header}{Plain}");
        yield return Case("creep", $"{Header}{Rows(r => $"{r};25")}\n{Header}{Plain}");
        yield return Case("date of calibration", $"Last calibration 2026-03-01\n{Header}{Plain}\n{Header}{Plain}", 2);
        yield return Case("calibration last", $"{Header}{Plain}\nKalibrierung\n{Header}{Rows(r => $"{r};{r / 10}")}");
        yield return Case("fit below", $"{Header}{Plain}\nYield stress;20.1\n");
        yield return Case(
            "oscillation", $"G' (Pa);G\" (Pa);{Header}{Rows(r => $"90;8;{r};{r}")}{Rows(r => $";;{r};{Stress(r)}")}");
        yield return Case(
            "brief run-up",
            $"{Header}{Plain}\n{Header}{Rows(r => $"{r};{r}", [1, 5, 12, 20, 27, .. Enumerable.Repeat(30.0, 60)])}");
    }

    [TestCaseSource(nameof(Layouts))]
    public void AnOrdinaryLayoutIsRead(string text, int count) => HasCurves(Read(text), count);

    [Test]
    public void NoisyHoldsAndStartUpAreLeftOut([Range(0, 19)] int seed)
    {
        Random random = new(seed);
        double Noise(double share) => 1 + share * random.Between(-1, 1);
        double held = random.Decades(1, 300), lag = random.Decades(0.02, 0.5), ratio = random.Between(1.3, 1.8);
        int loading = random.Next(3, 8);
        double Loaded(int index) => Math.Min(1, Math.Pow((index + 1.0) / (loading + 1), 1.7));
        string hold = Rows(
            time => $"{held * (1 - Math.Exp(-time / lag)) * Noise(0.005)};{60 * (1 - Math.Exp(-time)) * Noise(0.01)}",
            Enumerable.Range(0, 50).Select(index => 1e-3 * Math.Pow(1.2, index)));
        string sweep = string.Concat(Enumerable.Range(0, (int)(14 / Math.Log(ratio))).Select(
            index =>
                Rows(rate => $"{rate};{Loaded(index) * Stress(rate) * Noise(0.003)}", [1e-3 * Math.Pow(ratio, index)])));
        HasCurves(Read($"{Header}{hold}\n{Header}{sweep}"), percent: 2);
    }

    [Test]
    public void ANewtonianPlateauAndADenseRampKeepAllTheirPoints()
    {
        double[] dense = [.. Enumerable.Range(1, 900).Select(index => index / 2.0)];
        Assert.That(Read(Header + Rows(r => $"{r};{Stress(r)}", dense)).FlowCurves[0].ShearRates, Is.EqualTo(dense));
        string cross = Rows(r => $"{r};{r * (0.01 + 9 / (1 + r / 4))}");
        Assert.That(Read(Header + cross).FlowCurves[0].ShearRates, Is.EqualTo(Rates));
    }

    [Test]
    public void APoorFitWarns()
    {
        Assert.That(Fit.HerschelBulkley(Rates, [.. Rates.Select(Stress)]).Warning, Is.Null);
        double[] mixed = [.. Rates.Select((rate, index) => Stress(rate) * (1 + index % 2))];
        Assert.That(Fit.HerschelBulkley(Rates, mixed).Warning, Does.Contain("poor"));
    }

    [Test]
    public void TheUserCanSayWhatToTake()
    {
        RheometerReader reader = new()
        {
            Columns = [ColumnRole.Skip, ColumnRole.Viscosity, ColumnRole.Rate],
            RateUnit = "1/min",
            ViscosityUnit = "0.01",
        };
        HasCurves(Read("n  y x\n" + Rows(r => $"1 {100 * Stress(r) / r}  {60 * r}"), reader));
        HasCurves(Read("a [1/s],b [kPa]\n" + Rows(r => $"{r},{Stress(r) / 1000}"), Unnamed));
        string two = $"Calibration\n{Header}{Plain}\nSample\n{Header}{Rows(r => $"{r};{r}")}";
        HasCurves(Read(two, new() { Steps = ["1"] }));
        HasCurves(Read(two, new() { Steps = ["calibration"] }));
        RheometerFile whole = new RheometerReader { KeepStartUp = true }.Read(Fixture("rheometer/start-up-points.txt"));
        Assert.That(whole.FlowCurves[0].ShearRates, Has.Count.EqualTo(36));
        Assert.That(whole.FlowCurves[0].Source, Does.StartWith("Line 4 to 39").And.Contains("column 2 'Shear rate'"));
        Assert.That(() => Read(two, new() { Steps = ["3"] }), Throws.Exception.Message.Contains("step 2, 'Sample'"));
        Assert.That(
            () => reader with { StressUnit = "furlongs" }, Throws.ArgumentException.With.Message.Contains("furlongs"));
        Assert.That(() => reader with { Columns = [ColumnRole.Rate] }, Throws.ArgumentException);
    }

    [TestCase("X;Y\n1;2\n2;3\n", "Columns")]
    [TestCase("Rate;Stress;Viscosity\n1;500;50\n2;600;30\n4;800;20\n8;880;11\n", "StressUnit")]
    [TestCase("Stress unit: furlongs\nRate;Stress\n1;5\n2;6\n4;8\n8;9\n", "StressUnit")]
    [TestCase("Rate (1/s);Stress x10^3 (Pa)\n1;5\n2;6\n4;8\n8;9\n", "StressUnit")]
    [TestCase("Rotor-bob: R1-B2\nRPM;Dial\n600;90\n300;60\n6;9\n3;8\n", "RateUnit")]
    [TestCase("RPM;Dial reading\n5;10\n10;15\n20;25\n50;40\n", "RateUnit")]
    [TestCase("Rate;Stress\n1;5\n1;6\n1;8\n1;9\n", "Steps")]
    public void ARefusalNamesItsRemedy(string text, string remedy) => Assert.That(
        () => Read(text), Throws.TypeOf<RheometerFileException>().With.Message.Contains($"RheometerReader.{remedy}"));

    [Test]
    public void EverySheetOfAnOldWorkbookIsReadOrTheOneThatIsNamed()
    {
        string path = Fixture("rheometer/two-sweeps.xls");
        Assert.That(Parameters(RheometerFile.Read(path)), Is.EqualTo([8, 2, 0.5, 9, 3, 0.4]).Within(0.1).Percent);
        foreach (string sheet in new[] { "3", "flow sweep - 2" })
            Assert.That(
                new RheometerReader { Sheet = sheet }.Read(path).FlowCurves.Single().Name, Is.EqualTo("Flow sweep - 2"));
        Assert.That(() => new RheometerReader { Sheet = "x" }.Read(path), Throws.Exception.Message.Contains("'Details'"));
    }

    /// <summary>The fixture's workbook, with its sheet changed.</summary>
    private static MemoryStream Workbook(Func<byte[], byte[]> change)
    {
        MemoryStream copy = new();
        using (ZipArchive source = ZipFile.OpenRead(Fixture("rheometer/workbook.xlsx")),
            target = new(copy, ZipArchiveMode.Create, true))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                using Stream from = entry.Open(), to = target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                byte[] bytes = new byte[entry.Length];
                from.ReadExactly(bytes);
                to.Write(entry.Name == "sheet1.xml" ? change(bytes) : bytes);
            }
        }

        return new(copy.ToArray());
    }

    [Test]
    public void BombsAndEntitiesAreRefused()
    {
        static void Refused(Stream stream, string words) =>
            Assert.That(
                () => RheometerFile.Read(stream), Throws.TypeOf<RheometerFileException>().With.Message.Contains(words));
        static byte[] Replaced(byte[] bytes, string old, string with) =>
            Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(bytes).Replace(old, with));
        using Scratch scratch = new();
        File.WriteAllText(scratch["rate.txt"], "0.05");
        string entity = $"<!DOCTYPE a [<!ENTITY rate SYSTEM '{new Uri(scratch["rate.txt"])}'>]>";
        byte[] xml = Replaced(
            Replaced(File.ReadAllBytes(Fixture("rheometer/rheoml.xml")), ">0.05<", ">&rate;<"), "?><", $"?>{entity}<");
        Refused(new MemoryStream(xml), "DTD");
        Refused(Workbook(sheet => [.. Encoding.UTF8.GetBytes(entity), .. Replaced(sheet, ">0.05<", ">&rate;<")]), "DTD");
        Refused(Workbook(_ => new byte[129 << 20]), "128 MiB");
        string far = "<row r=\"1000000\"><c r=\"XFD1000000\"><v>1</v></c></row></sheetData>";
        Refused(Workbook(sheet => Replaced(sheet, "</sheetData>", far)), "10 million cells");
    }

    [Test]
    public void FuzzedLayoutsAndFormatsGiveOnlyTheDocumentedError()
    {
        Random random = new(11);
        byte[] Damaged(byte[] original)
        {
            byte[] bytes = [.. original];
            for (int change = random.Next(5); change >= 0; change--)
                bytes[random.Next(bytes.Length)] =
                    random.Next(2) == 0 ? (byte)random.Next(256) : "\";,.\t\n-e90<>|"u8[random.Next(13)];
            return random.Next(10) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
        }

        byte[][] originals =
            [.. Exports().Append("two-sweeps.xls").Select(name => File.ReadAllBytes(Fixture($"rheometer/{name}")))];
        Func<Stream>[] sources =
        [
            .. originals.Select(bytes => (Func<Stream>)(() => new MemoryStream(Damaged(bytes)))),
            .. Layouts().Select(
                own => (Func<Stream>)(() => new MemoryStream(Damaged(Encoding.UTF8.GetBytes((string)own.Arguments[0]))))),
            .. Enumerable.Repeat(() => (Stream)new MemoryStream(Damaged(originals[^1])), 5),
            .. Enumerable.Repeat(() => (Stream)Workbook(Damaged), 3),
        ];
        int refused = 0;
        for (int round = 0; round < 3000; round++)
        {
            try
            {
                RheometerFile file = (random.Next(4) == 0 ? Unnamed : new()).Read(sources[round % sources.Length]());
                Assert.That(file.FlowCurves.Min(curve => curve.ShearRates.Distinct().Count()), Is.AtLeast(4));
            }
            catch (RheometerFileException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(300, 2700));
    }
}
