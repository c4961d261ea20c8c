using System.Text;

namespace Gpr.Numerics.IO;

/// <summary>
/// A CSV file that a run appends to. While a spreadsheet holds it, the new lines wait in a file beside it.
/// </summary>
/// <param name="path">The file.</param>
/// <param name="ranks">The processes, of which the first writes.</param>
/// <param name="opening">Its header, and any lines that it keeps from before.</param>
internal sealed class GrowingCsv(string path, Communicator ranks, string[] opening)
{
    private readonly List<string> waiting = [];
    private bool hasStarted, isWaiting;

    /// <exception cref="FileInUseException">The lines are waiting. A later call will add them.</exception>
    public void Append(IEnumerable<string> lines)
    {
        string[] added = [.. lines];
        waiting.AddRange(added);
        if (!hasStarted)
        {
            Csv.WriteLines(path, ranks, [.. opening, .. waiting]);
            hasStarted = true;
            waiting.Clear();
            return;
        }

        string? busy = null;
        AtomicFile.OnRoot(path, ranks, () => busy = Flush(added));
        if (ranks.First(busy) is string reason)
            throw new FileInUseException(path, reason);
        waiting.Clear();
    }

    private static byte[] Bytes(IEnumerable<string> lines) =>
        Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n")));

    private string? Flush(string[] added)
    {
        FileStream file;
        try
        {
            file = new(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        }
        catch (Exception error) when (AtomicFile.IsOfFiles(error) && File.Exists(path))
        {
            if (isWaiting)
                File.AppendAllBytes(AtomicFile.Beside(path), Bytes(added));
            else
                File.WriteAllBytes(AtomicFile.Beside(path), Bytes([opening[0], .. waiting]));
            isWaiting = true;
            return error.Message;
        }

        using (file)
            file.Write(Bytes(waiting));
        if (isWaiting)
            AtomicFile.Forget(AtomicFile.Beside(path));
        isWaiting = false;
        return null;
    }
}
