package rung.base;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BudgetTest {
    private final Budget pool = new Budget(1000);
    private final Budget one = pool.share(80, 0);
    private final Budget other = pool.share(80, 50);

    @Test
    void aShareIsBoundedByItselfAndByThePoolButKeepsItsOwnPart() {
        assertThat(one.lease(801)).isNull();
        Budget.Lease first = one.lease(800);
        assertThat(other.lease(251)).isNull();
        Budget.Lease second = other.lease(250);
        assertThat(pool.used()).isEqualTo(1000);
        second.close();

        assertThat(first.resize(2000)).isFalse();
        assertThat(other.lease(50)).isNotNull();
        assertThat(other.lease(1)).isNull();
    }

    @Test
    void aClosedLeaseTakesNothing() {
        Budget.Lease lease = one.lease(10);
        assertThat(lease.growTo(5)).isTrue();
        assertThat(pool.used()).isEqualTo(10);
        lease.close();
        assertThat(lease.grow(1)).isFalse();
        lease.resize(7);
        assertThat(pool.used()).isZero();
    }
}
