! The two methods that termdb_lines is timed against. Neither checks its input.
module methods
  implicit none
  private
  public :: read_subshells, edgeworth, convolution

  integer, parameter :: max_l = 6, max_n = 4 * max_l + 2, max_values = 2048
  double precision :: moments(4, 0:max_n, 0:max_l)  ! The states, and kappa 2, 4 and 6.
  ! P(M_J) from the lowest M_J to the highest, which are `lengths` values.
  double precision :: distributions(0:255, 0:max_n, 0:max_l)
  integer :: lengths(0:max_n, 0:max_l)

contains

  subroutine read_subshells(unit)
    integer, intent(in) :: unit
    integer :: l, n
    do l = 0, max_l
      do n = 0, 4 * l + 2
        read (unit, *) moments(:, n, l), lengths(n, l), distributions(:lengths(n, l) - 1, n, l)
      end do
    end do
  end subroutine

  ! The Edgeworth estimate of the manual, arranged to need one division, one root and one exp.
  pure double precision function edgeworth(l, a, b, rank)
    integer, intent(in) :: l(:), a(:), b(:), rank
    double precision :: g, v, k4, k6, u, c4, c6, c8, base, gaussian, step, y(2), bracket(2)
    integer :: i
    g = 1
    v = 0
    k4 = 0
    k6 = 0
    do i = 1, size(l)
      g = g * (moments(1, a(i), l(i)) * moments(1, b(i), l(i)))
      v = v + (moments(2, a(i), l(i)) + moments(2, b(i), l(i)))
      k4 = k4 + (moments(3, a(i), l(i)) + moments(3, b(i), l(i)))
      k6 = k6 + (moments(4, a(i), l(i)) + moments(4, b(i), l(i)))
    end do
    u = 1 / v
    c4 = k4 * u * u * (1d0 / 24)
    c6 = k6 * u * u * u * (1d0 / 720)
    c8 = 0.5d0 * c4 * c4
    ! The Gaussian at M = rank is base^(rank^2), and `step` leads from it to the next M.
    base = exp(-0.5d0 * u)
    gaussian = 1
    step = base
    do i = 1, rank
      gaussian = gaussian * step
      step = step * (base * base)
    end do
    y = [rank**2, (rank + 1)**2] * u
    bracket = 1 + c4 * ((y - 6) * y + 3) + c6 * (((y - 15) * y + 45) * y - 15) &
      + c8 * ((((y - 28) * y + 210) * y - 420) * y + 105)
    edgeworth = g * sqrt(u * 0.15915494309189535d0) * gaussian * (bracket(1) - step * bracket(2))
  end function

  ! P(rank) - P(rank + 1). Only those two values of the last convolution are computed.
  pure double precision function convolution(l, a, b, rank)
    integer, intent(in) :: l(:), a(:), b(:), rank
    double precision :: p_a(0:max_values), p_b(-1:max_values)
    integer :: length_a, length_b, m, k
    call convolve_side(l, a, p_a, length_a)
    call convolve_side(l, b, p_b(0:), length_b)
    p_b(-1) = 0
    p_b(length_b) = 0
    m = (length_a + length_b - 2) / 2 - rank
    convolution = 0
    do k = max(0, m - length_b), min(length_a - 1, m)
      convolution = convolution + p_a(k) * (p_b(m - k) - p_b(m - k - 1))
    end do
  end function

  ! Convolve the subshells of one side into p, which then has `length` values.
  pure subroutine convolve_side(l, n, p, length)
    integer, intent(in) :: l(:), n(:)
    double precision, intent(out) :: p(0:max_values)
    integer, intent(out) :: length
    double precision :: before(0:max_values), total
    integer :: i, m, k, added, joined
    length = 1
    p(0) = 1
    do i = 1, size(l)
      added = lengths(n(i), l(i))
      if (added == 1) cycle
      before(:length - 1) = p(:length - 1)
      joined = length + added - 1
      do m = 0, (joined - 1) / 2  ! P is even, so half of it is enough.
        total = 0
        do k = max(0, m - length + 1), min(m, added - 1)
          total = total + distributions(k, n(i), l(i)) * before(m - k)
        end do
        p(m) = total
        p(joined - 1 - m) = total
      end do
      length = joined
    end do
  end subroutine
end module
