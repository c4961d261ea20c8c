namespace Gpr.Numerics.Tests;

public class RelaxationTests
{
    private static RelaxationLaw NextLaw(Random random) => random.Next(5) switch
    {
        0 => new ConstantRelaxationTime(random.Decades(0.1, 10)),
        1 => new Bingham(random.Decades(1e-3, 0.3), random.Decades(0.1, 10)),
        2 => new PowerLaw(random.Decades(0.1, 10), random.Between(0.2, 2)),
        3 => new HerschelBulkley(random.Decades(1e-3, 0.3), random.Decades(0.1, 10), 0.5),
        _ => new HerschelBulkley(random.Decades(1e-3, 0.3), random.Decades(0.1, 10), random.Between(0.2, 2)),
    };

    [SeededProperty]
    public void StressIsSymmetricAndBlindToRotation(int seed)
    {
        Random random = new(seed);
        Material material = new(random.Decades(1, 1e3), random.Decades(1, 1e3), RelaxationLaw.Elastic);
        Matrix3 a = random.NextDistortion(0.5);
        Matrix3 metric = a.Transpose() * a;
        Matrix3 formula = -material.ShearModulus * a.Determinant * metric * metric.Deviator();
        Matrix3 rotated = random.NextRotation() * a;
        Matrix3 stress = new MaterialPoint(material).Advance(ref rotated, default, 1).Stress;
        Assert.That((stress - stress.Transpose()).Norm, Is.Zero);
        Assert.That((stress - formula).Norm, Is.LessThan(1e-9 * formula.Norm));
        Assert.That((material.Stress(rotated) - formula).Norm, Is.LessThan(1e-12 * formula.Norm));
    }

    // A first secant step is 0/0 here, of which x86's maximum drops the NaN and ARM's does not.
    [SeededProperty(300)]
    public void AStiffSolidCreepsAtItsLawsStress(int seed)
    {
        Random random = new(seed);
        double rate = random.Decades(1e-9, 1e-3), scale = random.Decades(1e5, 1e7), creep = random.Decades(1e-14, 1e-9);
        RelaxationLaw law = RelaxationLaw.FromShearRate(stress => creep * Math.Sinh(stress / scale));
        MaterialPoint point = new(new(2700, Math.Sqrt(27e9 / 2700), law));
        Matrix3 distortion = Matrix3.Identity;
        double stress = 0;
        for (int step = 0; step < 40; step++)
            stress = point.Advance(ref distortion, Matrix3.SimpleShear(rate), 0.01 / rate).Stress.XY;
        Assert.That(stress, Is.EqualTo(scale * Math.Asinh(rate / creep)).Within(1).Percent);
    }

    [SeededProperty(2000)]
    public void RelaxationKeepsVolumeLowersEnergyAndSolvesBackwardEuler(int seed)
    {
        Random random = new(seed);
        Material material = new(1, 1, NextLaw(random));
        Matrix3 before = random.NextDistortion(random.Decades(1e-4, 0.5));
        Matrix3 after = before;
        double step = random.Decades(1e-6, 1e12);
        PointResponse response = new MaterialPoint(material).Advance(ref after, default, step);

        Assert.That(after.Determinant, Is.EqualTo(before.Determinant).Within(1e-8).Percent);
        Assert.That(material.ElasticEnergy(after), Is.LessThanOrEqualTo(material.ElasticEnergy(before) * (1 + 1e-9)));

        // G′ − G*′ = −Δt (6/τ) det(G)^(5/6) (G G′)′, where G G′ = −σ/(ρc²) and τ is the law's at the new stress.
        Matrix3 trial = (before.Transpose() * before).Deviator();
        Matrix3 change = (after.Transpose() * after).Deviator() - trial;
        Matrix3 deviator = response.Stress.Deviator();
        Matrix3 source = step * 6 / response.RelaxationTime * Math.Pow(after.Determinant, 2.0 / 3) * deviator;
        if (response.Stress.Norm > 1e-20)
            Assert.That((change - source).Norm, Is.LessThan(1e-6 * trial.Norm));
        if (response.FlowRate > 0 && response.Stress.Norm > 1e-20)
            Assert.That(deviator.Norm, Is.EqualTo(material.ShearStress(response.FlowRate)).Within(1e-4).Percent);
    }

    [SeededProperty]
    public void AnUnyieldedStateIsLeftAlone(int seed)
    {
        Random random = new(seed);
        Matrix3 before = random.NextDistortion(random.Decades(1e-4, 0.4));
        Matrix3 after = before;
        double stress = new Material(1, 1, RelaxationLaw.Elastic).Stress(before).Deviator().Norm;
        MaterialPoint point = new(new(1, 1, new HerschelBulkley(1.000001 * stress, 1, 0.7)));
        PointResponse response = point.Advance(ref after, default, random.Decades(1e-3, 1e9));
        Assert.That(after, Is.EqualTo(before));
        Assert.That((response.IsFlowing, response.RelaxationTime), Is.EqualTo((false, double.PositiveInfinity)));
    }

    [SeededProperty(30)]
    public void RelaxationAgreesWithAFinelySteppedOde(int seed)
    {
        Random random = new(seed);
        Material material = new(1, 1, NextLaw(random));
        Matrix3 start = random.NextDistortion(0.35);
        Matrix3 a = start;
        double Time(Matrix3 m) => material.RelaxationTime(material.Stress(m).Deviator().Norm);
        double duration = Math.Min(Time(start) / 6, 100);
        MaterialPoint point = new(material);
        for (int step = 0; step < 2000; step++)
            point.Advance(ref a, default, duration / 2000);
        Assert.That((a - IntegrateModel(start, default, Time, duration, 500)).Norm, Is.LessThan(3e-4));
    }

    [Test]
    public void ElasticShearAndRotationAreExactInOneStep()
    {
        Matrix3 a = Matrix3.Identity;
        MaterialPoint solid = new(new(1, 1, RelaxationLaw.Elastic));
        solid.Advance(ref a, Matrix3.SimpleShear(0.7), 1);
        Assert.That((a - (Matrix3.Identity - Matrix3.SimpleShear(0.7))).Norm, Is.LessThan(1e-13));
        Matrix3 stress = solid.Material.Stress(a);
        Matrix3 turned = solid.Advance(ref a, new(0, -1, 0, 1, 0, 0, 0, 0, 0), Math.PI / 2).Stress;
        double[] exact = [stress.YY, stress.XX, -stress.XY];
        Assert.That(new[] { turned.XX, turned.YY, turned.XY }, Is.EqualTo(exact).Within(1e-9));
    }

    [Test]
    public void ManyPointsOnManyThreadsGetTheBitsOfOne()
    {
        Random random = new(1);
        MaterialPoint point = new(new(1, 1, new HerschelBulkley(0.05, 0.3, 0.6)));
        Matrix3[] start = [.. Enumerable.Range(0, 301).Select(_ => random.NextDistortion(random.Decades(0.001, 0.3)))];
        Matrix3[] gradients = [.. start.Select(_ => random.NextMatrix())];
        Matrix3[] alone = [.. start];
        PointResponse[] expected =
            [.. gradients.Select((gradient, index) => point.Advance(ref alone[index], gradient, 0.02))];
        Parallel.For(0, 8, _ =>
        {
            Matrix3[] together = [.. start];
            PointResponse[] responses = new PointResponse[start.Length];
            point.Advance(together, gradients, 0.02, responses);
            Assert.That(together, Is.EqualTo(alone));
            Assert.That(responses, Is.EqualTo(expected));
            long before = GC.GetAllocatedBytesForCurrentThread();
            point.Advance(together, gradients, 0.02, responses);
            point.Advance(ref together[0], gradients[0], 0.02);
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.That(allocated, Is.Zero);
        });
    }
}
