using System.Runtime.CompilerServices;
using Gpr.Numerics.Mpi;
using static Gpr.Numerics.Tests.Programs;

namespace Gpr.Numerics.Tests;

/// <summary>Cores, launchers and memory as other machines have them.</summary>
[NonParallelizable]
public class MachineTests
{
    [TestCase("0-7", "0-7 8-15", 8, 0, 8, Description = "Bound to cores of its own")]
    [TestCase("0-15", "0-15 0-15", 16, 0, 8)]
    [TestCase("0-3,8-11", "0-3,8-11 0-3,8-11 4-7,12-15", 8, 0, 4, Description = "Bound to a socket")]
    [TestCase("3", "3 4", 1, 8, 1, Description = "Promised more than it was given")]
    [TestCase("0-63", "0-63 0-63", 64, 4, 4)]
    [TestCase("0-63", "0-63 0-63", 8, 0, 4, Description = "A container's quota")]
    public void ARankUsesItsShareOfItsCores(string own, string all, int usable, int promised, int threads)
    {
        double[] sharers =
            all.Split(' ').Select(CoreShare.Allowed).Aggregate((sum, more) => [.. sum.Zip(more, (a, b) => a + b)]);
        Assert.That(CoreShare.Threads(CoreShare.Allowed(own), sharers, usable, promised), Is.EqualTo(threads));
    }

    [TestCase("", false, false)]
    [TestCase("PMI_SIZE=4 MPI_LOCALNRANKS=4", true, true)]
    [TestCase("PMI_SIZE=4 MPI_LOCALNRANKS=2", true, false)]
    [TestCase("PMI_SIZE=1 SLURM_STEP_NUM_TASKS=2", false, false)]
    [TestCase("SLURM_STEP_NUM_TASKS=2", true, false)]
    [TestCase("OMPI_COMM_WORLD_SIZE=2", true, false)]
    [TestCase("PALS_RANKID=3", false, false)]
    public void ALoneRankIsNoticedAndOnlyAKnownMachineLosesItsNetwork(string variables, bool isRefused, bool isLocal)
    {
        Launcher launcher = new(name => variables.Split(' ')
            .FirstOrDefault(entry => entry.StartsWith(name + "=", StringComparison.Ordinal))?[(name.Length + 1)..]);
        Assert.That((launcher.Mismatch(1) is not null, launcher.IsOnOneMachine), Is.EqualTo((isRefused, isLocal)));
    }

    [Test]
    [Platform("Linux")]
    public void AnUndisposedSimulationGivesUpItsThreads()
    {
        static string Name(string task)
        {
            try
            {
                return File.ReadAllText(Path.Join(task, "comm"));
            }
            catch (IOException)
            {
                return "";
            }
        }

        static int Threads() => Directory.GetDirectories("/proc/self/task").Count(task => Name(task) == "Gpr worker\n");
        [MethodImpl(MethodImplOptions.NoInlining)]
        static int Abandon()
        {
            Simulation simulation = new(Square(128), new(1, new Newtonian(1)), Lid(), Quiet with { Threads = 4 });
            simulation.Step();
            int threads = Threads();
            GC.KeepAlive(simulation);
            return threads;
        }

        Assert.That(Abandon(), Is.AtLeast(3));
        int Left()
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
            return Threads();
        }

        Assert.That(Left, Is.Zero.After(20_000, 50));
    }

    [TestCase("--cells 960 --end-time 1e-5", 2)]
    [TestCase("--cells 960 --end-time 1e-5 --shear explicit", 2)]
    [TestCase("--cells 560 --end-time 1e-7 --kappa 1", 0)]
    public void ARunThatCouldNotBeSavedIsRefusedBeforeItStarts(string options, int code)
    {
        using Scratch scratch = new();
        Outcome outcome = Run(Sample($"cavity {options}", scratch.Folder), ("DOTNET_GCHeapHardLimit", "0x10000000"));
        Assert.That(outcome.Code, Is.EqualTo(code), outcome.Errors);
        Assert.That(outcome.Errors.Contains("to run and save it"), Is.EqualTo(code == 2));
    }
}
