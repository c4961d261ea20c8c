namespace Gpr.Numerics;

/// <summary>What the stages of one iteration hand each other. None of it outlives the iteration.</summary>
internal sealed class ShearFields(Workspace work)
{
    /// <summary>The force on each cell, without pressure and inertia.</summary>
    public Field<Cell>[] CellForce { get; } = [.. work.CellVelocity.Select(_ => new Field<Cell>(work.Grid))];

    /// <summary>The viscosity that acts on a checkerboard: the local σ/γ̇, up to a bound.</summary>
    public Field<Vertex> FilterViscosity { get; } = new(work.Grid);

    /// <summary>The residual of momentum on the faces, over r.</summary>
    public Field[] Residual { get; } = work.NewFaceVelocity();

    /// <summary>δv, before the projection.</summary>
    public Field[] Correction { get; } = work.NewFaceVelocity();

    /// <summary>−∇·(v + δv).</summary>
    public Field<Cell> Contraction { get; } = new(work.Grid);

    /// <summary>φ.</summary>
    public Field<Cell> Potential { get; } = new(work.Grid);

    /// <summary>The multigrids' working field.</summary>
    public Field<Cell> Spare { get; } = new(work.Grid);

    /// <summary>The working fields of conjugate gradients, where coefficients vary.</summary>
    public Field[] SearchScratch { get; } =
        [.. Enumerable.Range(0, work.Problem.CoefficientsVary ? 3 : 0).Select(_ => new Field<Cell>(work.Grid))];
}
