namespace Gpr.Numerics;

/// <summary>How the flow carries a scalar: ∂q/∂t + ∇·(vq) = D∇²q + s.</summary>
internal sealed record Carriage
{
    /// <summary>Whether it gets q∇·v back, so that what divergence the velocity has left cannot change it.</summary>
    public bool IsIntensive { get; init; }

    /// <summary>Whether the flow does not depend on it, so that it can follow once a step has succeeded.</summary>
    public bool IsPassive { get; init; }

    /// <summary>Whether it is a structure, which <see cref="Ageing"/> moves between its kinetics.</summary>
    public bool HasKinetics { get; init; }

    /// <summary>Its value where matter enters through an open side. Where that is null, its ghosts decide.</summary>
    public Func<Side, ScalarFunction?> Inflow { get; init; } = _ => null;

    /// <summary>D, for a scalar in the cells. Nothing diffuses through a side.</summary>
    public double Diffusivity { get; init; }

    /// <summary>s, for a scalar in the cells.</summary>
    public ScalarFunction? Source { get; init; }

    public bool VariesInTime =>
        Source?.VariesInTime is true || Enum.GetValues<Side>().Any(side => Inflow(side)?.VariesInTime is true);
}
