namespace Gpr.Numerics;

/// <summary>
/// The curl-preserving update of the full distortion. Each row a of A follows ∂a/∂t = −∇(a·v − ν∇·a) + v × c − ν∇ × c
/// with c = ∇ × a. The first term is a corner gradient and the others vanish with c, so no curl is created.
/// </summary>
internal sealed class CompatibleTransport<TSpace, TMotion> : RowKernel
    where TSpace : struct, ISpace
    where TMotion : struct, IMotion
{
    private readonly Workspace work;
    private readonly Kinematics<TSpace, TMotion> kinematics;
    private readonly Corners<TSpace> corners;
    private readonly CellPass cellPass;
    private readonly Halo curlHalo;

    // For each row of A. What planar motion keeps at zero is null.
    private readonly Field<Cell>?[] potential, curl;

    public CompatibleTransport(Workspace work, Kinematics<TSpace, TMotion> kinematics)
    {
        (this.work, this.kinematics, corners, cellPass) = (work, kinematics, new(work.Grid), new(this));
        potential = [.. Enumerable.Range(0, 3).Select(row => HasPlanarPart(row) ? new Field<Cell>(work.Grid) : null)];
        curl = [.. Enumerable.Range(0, 9).Select(entry => (entry % 3 == 2 ? HasPlanarPart(entry / 3) : HasNormalPart(entry / 3)) ? new Field<Cell>(work.Grid) : null)];

        // The curl is mirrored, not taken from ghost values of A: that would create curl at walls.
        curlHalo = work.HaloOf(1, curl.OfType<Field>().Select(field => new HaloField(field, (_, _) => GhostRule.Odd)));
    }

    /// <summary>ν: enough to damp the grid scale, and to outweigh what a forward Euler step does to central advection.</summary>
    private double Smoothing
    {
        get
        {
            double spacing = work.Grid.LeastSpacing, step = work.Step.Strain, speed = work.Extremes.Speed;
            double waveSpeed = work.Problem.IsImplicit ? 2 * speed : work.Stiffness.ShearSpeed;
            return Math.Min(Math.Max(0.05 * waveSpeed * spacing, 0.6 * speed * speed * step), 0.1 * spacing * spacing / step);
        }
    }

    /// <summary>Computes the potentials and curls that the vertex rows then read.</summary>
    public void Prepare()
    {
        work.Workers.Sweep(cellPass, work.Block, work.Block.Vertices + work.Block.NodeCount(Axes.All));
        curlHalo.Fill();
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Run(in Row row)
    {
        for (int entry = 0; entry < 9; entry++)
        {
            if (work.Now.Distortion[entry] is { } now)
                Advance(row, entry / 3, entry % 3, now.View, work.Next.Distortion[entry]!.View);
        }
    }

    private static bool HasPlanarPart(int row) => TMotion.LeavesPlane || row < 2;

    private static bool HasNormalPart(int row) => TMotion.LeavesPlane || row == 2;

    [MethodImpl(AggressiveInlining)]
    private static Wide Along(in CornerValue value, int axis) => axis == 0 ? value.X : axis == 1 ? value.Y : value.Z;

    [MethodImpl(AggressiveOptimization)]
    private void Advance(in Row row, int vector, int axis, FieldView now, FieldView next)
    {
        Corners<TSpace> stencil = corners;
        Wide step = Create(work.Step.Strain), smoothing = Create(Smoothing);
        Field<Cell>? scalar = potential[vector];
        FieldView phi = scalar is null ? default : scalar.View - stencil.ToVertices;
        for (nint i = row.Start; i < row.End; i += Wide.Count)
            next[i] = scalar is null ? now[i] : now[i] - step * Along(stencil.At(phi, i), axis);

        // (v × c − ν∇ × c) along the axis has one term for each of the two other directions.
        for (int turn = 1; turn <= 2; turn++)
        {
            int direction = (axis + turn) % 3;
            if (curl[3 * vector + (axis + 3 - turn) % 3] is not { } component || direction >= work.Components)
                continue;
            FieldView c = component.View - stencil.ToVertices, velocity = kinematics.Velocity(row, direction);
            Wide signed = turn == 1 ? step : -step;
            for (nint i = row.Start; i < row.End; i += Wide.Count)
            {
                CornerValue value = stencil.At(c, i);
                next[i] += signed * (velocity[i] * value.Mean - smoothing * Along(value, direction));
            }
        }
    }

    /// <summary>Runs over the cells and one layer of ghosts, so its offsets are those of the cell below and behind.</summary>
    private sealed class CellPass(CompatibleTransport<TSpace, TMotion> owner) : RowKernel
    {
        [MethodImpl(AggressiveOptimization)]
        public override void Run(in Row row)
        {
            for (int vector = 0; vector < 3; vector++)
                Differentiate(row, vector);
        }

        [MethodImpl(AggressiveOptimization)]
        private void Differentiate(in Row row, int vector)
        {
            Corners<TSpace> stencil = owner.corners;
            Workspace work = owner.work;
            Field<Vertex>?[] a = work.Now.Distortion;
            FieldView ax = a[3 * vector]?.View ?? default, ay = a[3 * vector + 1]?.View ?? default, az = a[3 * vector + 2]?.View ?? default;
            FieldView cx = owner.curl[3 * vector]?.View ?? default, cy = owner.curl[3 * vector + 1]?.View ?? default, cz = owner.curl[3 * vector + 2]?.View ?? default;
            FieldView phi = owner.potential[vector]?.View ?? default, u = work.CellVelocity[0].View, v = work.CellVelocity[1].View, w = work.CellVelocity[^1].View;
            bool planarPart = HasPlanarPart(vector), normalPart = HasNormalPart(vector);
            Wide smoothing = Create(owner.Smoothing);
            for (nint i = row.Start - stencil.ToVertices, end = row.End - stencil.ToVertices; i < end; i += Wide.Count)
            {
                CornerValue x = planarPart ? stencil.At(ax, i) : default, y = planarPart ? stencil.At(ay, i) : default, z = normalPart ? stencil.At(az, i) : default;
                if (planarPart)
                {
                    Wide product = x.Mean * u[i] + y.Mean * v[i];
                    phi[i] = (TMotion.LeavesPlane ? product + z.Mean * w[i] : product) - smoothing * (x.X + y.Y + z.Z);
                    cz[i] = y.X - x.Y;
                }

                if (normalPart)
                {
                    cx[i] = z.Y - y.Z;
                    cy[i] = x.Z - z.X;
                }
            }
        }
    }
}
