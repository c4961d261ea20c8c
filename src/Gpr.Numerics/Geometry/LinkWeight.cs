namespace Gpr.Numerics;

/// <summary>
/// What the link to a neighbour adds to the diagonal of −∇²: 1/h², and along a radius ±1/(2hr) and half of a hoop's 1/r².
/// </summary>
internal readonly struct LinkWeight
{
    private readonly double plain, spreading, hoop;
    private readonly Coefficient inverseRadius;

    /// <param name="domain">The domain.</param>
    /// <param name="side">The side of the unknown that the neighbour is on.</param>
    /// <param name="component">The component of the velocity that the unknown is.</param>
    public LinkWeight(Domain domain, int side, int component)
    {
        double inverse = domain.Spacings.Inverse(side / 2);
        bool isRadial = domain.Grid.IsAxisymmetric && side < 2;
        Radii radii = domain.Spacings.Radii;
        plain = inverse * inverse;
        spreading = isRadial ? (side - 0.5) * inverse : 0;
        hoop = isRadial && component != 1 ? 0.5 : 0;
        inverseRadius = isRadial ? new(component == 0 ? radii.InverseAtNodes : radii.Inverse) : new(null);
    }

    public Wide this[nint i]
    {
        [MethodImpl(AggressiveInlining)]
        get => Create(plain) + inverseRadius[i] * (Create(spreading) + hoop * inverseRadius[i]);
    }
}
