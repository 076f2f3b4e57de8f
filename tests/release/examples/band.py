from presheaf import algebraic

Band = algebraic("mul/2", "mul(mul(x, y), z) = mul(x, mul(y, z))", "mul(x, x) = x", name="band")
