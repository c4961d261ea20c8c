using System.Runtime.InteropServices;

namespace Gpr.Numerics.IO;

/// <summary>A file cannot be replaced, as when another program holds it open. The new content is kept beside it.</summary>
public sealed class FileInUseException : IOException
{
    internal FileInUseException(string path, string reason)
        : base($"'{path}' cannot be changed, so what is new is in '{AtomicFile.Beside(path)}'. "
            + $"Close it in any other program. {reason}") => KeptPath = AtomicFile.Beside(path);

    /// <summary>Where the new content is. That file goes when the first one is next written.</summary>
    public string KeptPath { get; }
}

/// <summary>
/// Writes beside the target and then renames, so that a full disk or a kill leaves the old file whole. Only the first
/// process writes, since a network's file system may lose small writes from many.
/// </summary>
internal static partial class AtomicFile
{
    private const string Ending = ".partial";
    private const int Retries = 7, FirstPause = 10;

    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(1);

    /// <summary>Writes a file that only the first process has the content of.</summary>
    public static void WriteOnRoot(string path, Communicator ranks, Action<Stream> write) =>
        Write(path, ranks, sink => sink.Use(write));

    /// <summary>Every process makes the same calls to the sink. An error on the first is thrown on all.</summary>
    public static void Write(string path, Communicator ranks, Action<FileSink> write)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        string target = path, partial = "";
        FileStream? stream = null;
        try
        {
            OnRoot(path, ranks, () =>
            {
                target = Resolved(path);
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                RemoveAbandoned(target);

                // Each writer has a file of its own, so that two never mix.
                partial = $"{target}.{Random.Shared.GetHexString(8, lowercase: true)}{Ending}";
                stream = new(partial, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
            });
            FileSink sink = new(stream, ranks);
            write(sink);
            string? busy = null;
            OnRoot(path, ranks, () =>
            {
                sink.Finish();
                busy = Publish(path, partial, () => File.Move(partial, target, overwrite: true));
                SyncFolder(Path.GetDirectoryName(target)!);
            });
            if (ranks.First(busy) is string reason)
                throw new FileInUseException(path, reason);
        }
        finally
        {
            stream?.Dispose();
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    /// <summary>
    /// Tries for about a second to replace a file. If that fails it keeps the content, and gives the reason.
    /// </summary>
    public static string? Publish(string path, string partial, Action replace)
    {
        for (int tries = 0; ; tries++)
        {
            try
            {
                replace();
                Forget(Beside(path));
                return null;
            }
            catch (Exception error) when (IsOfFiles(error) && File.Exists(path) && File.Exists(partial))
            {
                if (tries < Retries && !File.Exists(Beside(path)))
                {
                    Thread.Sleep(FirstPause << tries);
                    continue;
                }

                File.Move(partial, Beside(path), overwrite: true);
                return error.Message;
            }
        }
    }

    /// <summary>Where content waits while its file is in use.</summary>
    public static string Beside(string path) => Path.ChangeExtension(path, ".pending" + Path.GetExtension(path));

    /// <summary>Runs a file operation on the first process, and throws its error on all of them.</summary>
    public static void OnRoot(string path, Communicator ranks, Action action)
    {
        Exception? cause = null;
        try
        {
            if (ranks.Rank == 0)
                action();
        }
        catch (Exception error) when (IsOfFiles(error))
        {
            cause = error;
        }

        if (ranks.First(cause?.Message) is string message)
        {
            throw new IOException(
                $"Could not write '{path}', and any earlier file there is unchanged: {message}", cause);
        }
    }

    // The last of these is how .NET reports a limit on the size of files.
    public static bool IsOfFiles(Exception error) => error is IOException or UnauthorizedAccessException
        or ArgumentOutOfRangeException { ParamName: "value" or "length" };

    /// <summary>Deletes a file that is no longer wanted, unless something holds it.</summary>
    public static void Forget(string path)
    {
        try
        {
            if (File.Exists(path))
                File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (IsOfFiles(error))
        {
        }
    }

    private static string Resolved(string path)
    {
        FileInfo file = new(path);
        return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
    }

    /// <summary>Removes what writers that were killed have left.</summary>
    private static void RemoveAbandoned(string target)
    {
        string pattern = $"{Path.GetFileName(target)}.????????{Ending}";
        foreach (string file in Directory.GetFiles(Path.GetDirectoryName(target)!, pattern))
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(file) > Abandoned)
                Forget(file);
        }
    }

    /// <summary>
    /// Makes a renaming outlast a loss of power. Windows has no such call, and some file systems refuse it.
    /// </summary>
    private static void SyncFolder(string folder)
    {
        if (OperatingSystem.IsWindows() || open(folder, 0) is not (>= 0 and int descriptor))
            return;
        _ = fsync(descriptor);
        _ = close(descriptor);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport("libc")]
    private static partial int fsync(int descriptor);

    [LibraryImport("libc")]
    private static partial int close(int descriptor);
}
