namespace Gpr.Numerics.Tests;

/// <summary>A given flux puts in its power, wherever the edges of its surface lie among the cells.</summary>
public class HeatedAreaTests
{
    private const double Flux = 700, Cell = 1e-3;

    private static readonly Material Oil = new(900, new Newtonian(0.1)) { Temperature = 300, Thermal = new(0.2, 2000) };

    private static readonly Grid Plane = Grid.Rectangle(40 * Cell, 36 * Cell, 40, 45);

    [TestCase(0, 0)]
    [TestCase(0.5, 0.4)]
    [TestCase(0.5, 0)]
    [TestCase(0.2, 0.7)]
    public void ABoxOnFacesOrCentresOfCells(double shiftX, double shiftY)
    {
        Vector3D corner = Cell * new Vector3D(10 + shiftX, 8 + shiftY);
        Shape box = Shape.Box(corner, corner + Cell * new Vector3D(12, 16));
        Assert.That(AreaOf(box, Plane), Is.EqualTo(56 * Cell).Within(0.3).Percent);
    }

    [Test]
    public void ATurnedBox([Range(1, 30)] int seed)
    {
        Random random = new(seed);
        Vector3D centre = Cell * new Vector3D(random.Between(19, 21), random.Between(17, 19));
        Vector3D half = Cell * new Vector3D(random.Between(4, 10), random.Between(4, 10));
        Shape box = Shape.Box(centre - half, centre + half).Rotated(centre, seed < 3 ? 0 : random.Between(0, Math.PI));
        Assert.That(AreaOf(box, Plane), Is.EqualTo(4 * (half.X + half.Y)).Within(0.5).Percent);
    }

    [Test]
    public void AVesselWithAStep()
    {
        Vector3D[] corners =
            [new(3.3, 2.9), new(35.8, 2.9), new(35.8, 17.2), new(21.6, 17.2), new(21.6, 31.1), new(3.3, 31.1)];
        Shape vessel = Shape.Polygon(corners.Select(corner => Cell * corner)).Complement();
        Assert.That(AreaOf(vessel, Plane), Is.EqualTo(2 * (32.5 + 28.2) * Cell).Within(0.3).Percent);
    }

    [Test]
    public void ABlockInSpace()
    {
        Shape block = Shape.Box(Cell * new Vector3D(3.3, 4.6, 2.9), Cell * new Vector3D(11.1, 10.4, 12.2));
        double exact = 2 * (7.8 * 5.8 + 7.8 * 9.3 + 5.8 * 9.3) * Cell * Cell;
        Grid grid = Grid.Box(16 * Cell, 16 * Cell, 16 * Cell, 16, 16, 16);
        Assert.That(AreaOf(block, grid), Is.EqualTo(exact).Within(0.3).Percent);
    }

    [Test]
    public void ACanOnTheAxis()
    {
        Shape can = Shape.Box(Cell * new Vector3D(0, 6.7), Cell * new Vector3D(9.4, 18.1));
        double exact = 2 * Math.PI * 9.4 * (9.4 + 11.4) * Cell * Cell;
        Assert.That(AreaOf(can, Grid.Axisymmetric(20 * Cell, 24 * Cell, 20, 24)), Is.EqualTo(exact).Within(0.5).Percent);
    }

    [Test]
    public void ATurnedBlockAndARod([Values(2, 4)] int seed)
    {
        Random random = new(seed);
        Grid grid = Grid.Box(24 * Cell, 24 * Cell, 24 * Cell, 32, 32, 32);
        Vector3D centre = Cell * new Vector3D(12.2, 11.7, 12.4), half = Cell * new Vector3D(5.3, 6.1, 4.8);
        Vector3D axis = Vector3D.Direction(new(random.NextDouble(), random.NextDouble(), random.NextDouble()));
        Shape block = Shape.Box(centre - half, centre + half).Rotated(centre, random.Between(0, Math.PI), axis);
        Shape rod = Shape.Cylinder(centre - 6 * Cell * axis, centre + 6 * Cell * axis, 6.5 * Cell);
        double faces = 8 * (half.X * half.Y + half.X * half.Z + half.Y * half.Z);
        Assert.That(AreaOf(block, grid), Is.EqualTo(faces).Within(1).Percent);
        Assert.That(AreaOf(rod, grid), Is.EqualTo(2 * Math.PI * 6.5 * (6.5 + 12) * Cell * Cell).Within(1).Percent);
    }

    [Test]
    public void ADomeOnTheFloor([Values(13, 14.3, 16.3)] double radius)
    {
        Grid grid = Grid.Axisymmetric(40 * Cell, 40 * Cell, 40, 40);
        double exact = 2 * Math.PI * radius * radius * Cell * Cell;
        Assert.That(AreaOf(Shape.Sphere(default, radius * Cell), grid), Is.EqualTo(exact).Within(0.5).Percent);
    }

    [Test]
    public void ABlockOnAHeatedFloor()
    {
        Obstacle block = new Obstacle(Shape.Box(new(11.6 * Cell, 0), Cell * new Vector3D(23.4, 9.1))).WithHeatFlux(Flux);
        Boundaries sides = Boundaries.Walls with { Bottom = Boundary.NoSlip.WithHeatFlux(Flux) };
        using Simulation run = new(Plane, Oil, sides, Quiet with { Obstacles = [block] });
        run.RunUntil(2);
        double floor = Flux * (40 - 11.8) * Cell, faces = Flux * (11.8 + 2 * 9.1) * Cell;
        Assert.That(-run.State.HeatFlowThrough(Side.Bottom), Is.EqualTo(floor).Within(0.1).Percent);
        Assert.That(-run.State.HeatFlowInto(block), Is.EqualTo(faces).Within(0.3).Percent);
        Assert.That(run.State.Totals().Enthalpy, Is.EqualTo(2 * (floor + faces)).Within(0.3).Percent);
    }

    [Test]
    public void ATowedBox()
    {
        Shape box = Shape.Box(Cell * new Vector3D(10.3, 12.1), Cell * new Vector3D(18.9, 21.8));
        Obstacle heater = new Obstacle(box).Moving(new Vector3D(1e-4, 0)).WithHeatFlux(Flux);
        using Simulation run = new(Plane, Oil, Boundaries.Walls, Quiet with { Obstacles = [heater] });
        run.RunUntil(25);
        Assert.That(run.State.Totals().Enthalpy, Is.EqualTo(25 * Flux * 2 * (8.6 + 9.7) * Cell).Within(0.5).Percent);
    }

    private static double AreaOf(Shape shape, Grid grid)
    {
        Obstacle heater = new Obstacle(shape).WithHeatFlux(Flux);
        using Simulation run = new(grid, Oil, Boundaries.Walls, Quiet with { Obstacles = [heater] });
        run.RunUntil(1);
        return run.State.Totals().Enthalpy / Flux;
    }
}
