namespace Gpr.Numerics;

/// <summary>The work space of one SIMD vector of points while they relax.</summary>
internal struct Bundle
{
    // The points, set by the caller. Rate holds the last flow rate on entry, as a guess, and the new one on return.
    public Wide Modulus, Density, Temperature, FlowRate, TimeStep;

    // What some laws read besides: the structure and the solid fraction. One whose yield stress varies leaves that.
    public Wide Structure, Solid, Yield;

    // What a law solves: Stress + Stiffness·γ̇(Stress) = Trial, with Rate a guess of γ̇ on entry.
    public Wide Trial, Stiffness, Stress, Rate;

    // The strain in the plane of deviators that share the trial strain's axes: see Relaxation.
    public Wide TrialStrain, InverseTrialStrain, Lode, Along, Across;
    public Wide MeanMetric, SquareAlong, SquareAcross, Offset, Compliance;
    public Mask Unsettled;

    // The search for a law's root: see RootSearch.
    public Wide Argument, Response, LastArgument, LastResponse, Low, High, Target;
    public Mask Searching;

    /// <summary>What a law may read of one lane, with no stress.</summary>
    public readonly LocalState StateOf(int lane, double restModulus) =>
        new(0, Density[lane], Temperature[lane], restModulus) { Structure = Structure[lane], Solid = Solid[lane] };

    /// <summary>Takes the strain that transport left.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Load<TMotion>(in SymmetricLanes<TMotion> strain)
        where TMotion : struct, IMotion
    {
        Wide norm = SquareRoot(strain.NormSquared);
        Wide inverse = Wide.One / (norm + Create(1e-100));
        TrialStrain = norm;
        InverseTrialStrain = inverse;
        Lode = 1.5 * strain.Determinant * inverse * (inverse * inverse);
    }

    /// <summary>The relaxed strain, given the one that was loaded. Lanes that did not relax keep their bits.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly SymmetricLanes<TMotion> Relaxed<TMotion>(in SymmetricLanes<TMotion> strain)
        where TMotion : struct, IMotion
    {
        Wide kept = Kept, across = Across * kept;
        return strain.Polynomial(kept - across * Lode, across * InverseTrialStrain, -2.0 / 3 * across * TrialStrain);
    }

    /// <summary>The share of the trial strain that is left.</summary>
    public readonly Wide Kept
    {
        [MethodImpl(AggressiveInlining)]
        get => ConditionalSelect(LessThan(Along, TrialStrain), Along * InverseTrialStrain, Wide.One);
    }
}

/// <summary>A few bundles that go through each pass together, so that their long chains of divisions overlap.</summary>
internal unsafe ref struct Batch
{
    public const int Capacity = 16;

    private readonly Bundle* bundles;
    private fixed byte members[Capacity];

    /// <summary>Lays a batch over stack memory of <see cref="Bytes"/> bytes.</summary>
    public Batch(byte* memory, double restModulus)
    {
        bundles = (Bundle*)(((nint)memory + 63) & ~(nint)63);
        RestModulus = restModulus;
    }

    public static int Bytes => Capacity * sizeof(Bundle) + 64;

    /// <summary>ρ₀c_s².</summary>
    public double RestModulus { get; }

    public int Count { get; set; }

    public readonly ref Bundle this[int index]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref bundles[members[index]];
    }

    [MethodImpl(AggressiveInlining)]
    public void Reset(int count)
    {
        Count = count;
        for (int index = 0; index < count; index++)
            members[index] = (byte)index;
    }

    /// <summary>Moves a member forward while the batch is compacted to those that need another pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Keep(int index, ref int kept, bool keep)
    {
        members[kept] = members[index];
        kept += keep ? 1 : 0;
    }
}
