! termdb.f90: exact numbers of levels and lines of atomic configurations, for Fortran 2008.
! It is part of termdb, under the MIT licence.
!
!     use termdb
!     call termdb_init()
!     print *, termdb_levels([2], [4])                    ! 3d4 has 34 levels
!     print *, termdb_lines([2, 1], [4, 0], [3, 1], 1)    ! 3d4 - 3d3 4p has 1718 lines
!
! `l` or `two_j` lists the subshells, and `n`, `a` and `b` are their occupations. A line is a pair
! of levels with |J - J'| <= rank <= J + J'. If `a` equals `b`, the two levels must differ. Parity
! is not checked. A count is exact up to 1e13, and right to 13 digits beyond.
!
! The result is -1 before termdb_init, for arrays of different sizes, for an impossible subshell or
! occupation, if the two sides have different numbers of electrons, and outside this range:
!
!     l <= 12, two_j <= 25, and 1 <= rank <= 10;
!     at most 50 of the subshells are open, on one side or on both;
!     the numbers of states of the two sides multiply to at most 1e180.
!
! Call termdb_init once, before any threads start. The functions are pure, and so thread-safe.
!
! Method. Let P(M) count the states with M_J = M, and let chi(t) be the sum of P(M) cos(M t). The
! chi of an array is the product of those of the subshells of both sides. Its lines are
!
!     P(rank) - P(rank + 1) = the mean of chi(t) 2 sin((rank + 1/2) t) sin(t/2)
!
! over a grid of K angles t = pi (q + 1/2) / K, with q = 0 ... K - 1.
module termdb
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  private
  public :: termdb_init, termdb_levels, termdb_lines, termdb_lines_jj

  integer, parameter :: max_l = 12, max_two_j = 2 * max_l + 1, max_rank = 10, max_open = 50
  real(real64), parameter :: max_log_states = log(1e180_real64)
  ! The grids have K = 16, 32, ... 512 angles, and each is stored at the indices K ... 2K - 1.
  integer, parameter :: min_grid = 16, max_grid = 512, last_angle = 2 * max_grid - 1

  ! A subshell with a given number of electrons.
  type filling
    integer :: offset  ! Its chi at an angle is chi(offset + angle).
    integer :: two_j_max
    real(real64) :: log_states
  end type filling

  ! These are indexed (momentum, by) and (electrons, momentum, by). The momentum is l or 2j.
  integer, parameter :: by_l = 1, by_two_j = 2
  integer :: capacities(0:max_two_j, 2) = -1  ! It stays -1 if there is no such subshell.
  type(filling) :: fillings(0:4 * max_l + 2, 0:max_two_j, 2)

  ! Holes count like electrons, so chi has a row for each l^n and j^n only up to half filling.
  integer, parameter :: n_rows = (max_l + 1) * (max_l + 2) + (max_l + 1) * (max_l + 4) / 2
  integer, parameter :: row_length = 2 * max_grid - min_grid
  real(real64) :: chi(min_grid:min_grid + n_rows * row_length - 1)
  real(real64) :: line_weight(min_grid:last_angle, max_rank)         ! For a rank, gives the lines.
  real(real64) :: state_weight(min_grid:last_angle, 0:max_rank + 1)  ! For 2M, gives P(M).
  logical :: ready = .false.

contains

  subroutine termdb_init()
    integer :: grid, q, l, next_row
    if (ready) return
    next_row = 0
    do l = 0, max_l
      call fill_subshell(by_l, l, 4 * l + 2, next_row)
      call fill_subshell(by_two_j, 2 * l + 1, 2 * l + 2, next_row)
    end do
    grid = min_grid
    do while (grid <= max_grid)
      do q = 0, grid - 1
        call fill_angle(grid, q)
      end do
      grid = 2 * grid
    end do
    ready = .true.
  end subroutine termdb_init

  pure real(real64) function termdb_levels(l, n) result(levels)
    integer, intent(in) :: l(:), n(:)
    levels = -1
    if (size(n) /= size(l)) return
    levels = count_levels(by_l, size(l), l, n, 0)
  end function termdb_levels

  pure real(real64) function termdb_lines(l, a, b, rank) result(lines)
    integer, intent(in) :: l(:), a(:), b(:), rank
    lines = -1
    if (size(a) /= size(l) .or. size(b) /= size(l)) return
    lines = count_lines(by_l, size(l), l, a, b, rank)
  end function termdb_lines

  pure real(real64) function termdb_lines_jj(two_j, a, b, rank) result(lines)
    integer, intent(in) :: two_j(:), a(:), b(:), rank
    lines = -1
    if (size(a) /= size(two_j) .or. size(b) /= size(two_j)) return
    lines = count_lines(by_two_j, size(two_j), two_j, a, b, rank)
  end function termdb_lines_jj

  pure real(real64) function count_lines(by, length, momentum, a, b, rank) result(lines)
    integer, value :: by, length, rank
    integer, intent(in) :: momentum(length), a(length), b(length)
    lines = -1
    if (rank < 1 .or. rank > max_rank) return
    lines = weighted_sum(by, length, momentum, a, b, 2, line_weight(:, rank), rank + 1)
    if (lines < 0 .or. any(a /= b)) return
    ! Within one configuration each line came twice, and a level with 2J >= rank met itself.
    lines = aint((lines - count_levels(by, length, momentum, a, rank)) / 2)
  end function count_lines

  ! Count the levels with 2J >= min_two_j. They are as many as the states at the lowest such M.
  pure real(real64) function count_levels(by, length, momentum, n, min_two_j) result(levels)
    integer, value :: by, length, min_two_j
    integer, intent(in) :: momentum(length), n(length)
    integer :: two_m
    two_m = min_two_j + mod(min_two_j + count(btest(n, 0)), 2)
    levels = weighted_sum(by, length, momentum, n, n, 1, state_weight(:, two_m), (two_m + 1) / 2)
  end function count_levels

  ! Return the sum of weight times chi over a grid, or -1 for bad input. The weight picks out values
  ! of M up to max_m. The chi is that of side a, times that of side b if n_sides is 2. `momentum`
  ! holds l or 2j, as `by` says.
  pure function weighted_sum(by, length, momentum, a, b, n_sides, weight, max_m) result(total)
    real(real64) :: total
    integer, value :: by, length, n_sides, max_m
    integer, intent(in) :: momentum(length), a(length), b(length)
    real(real64), intent(in) :: weight(min_grid:last_angle)
    integer :: offset_a(max_open), offset_b(max_open)
    type(filling) :: in_a, in_b
    integer :: i, q, n_open, total_two_j, blocks, grid
    integer(int64) :: surplus
    real(real64) :: total_log_states, copy(min_grid:last_angle)

    total = -1
    if (.not. ready) return
    n_open = 0
    total_two_j = 0
    surplus = 0
    total_log_states = 0
    offset_a(:4) = 0  ! There chi is 1.
    offset_b(:4) = 0
    do i = 1, length
      if (momentum(i) < 0 .or. momentum(i) > max_two_j) return
      if (min(a(i), b(i)) < 0 .or. max(a(i), b(i)) > capacities(momentum(i), by)) return
      surplus = surplus + (a(i) - b(i))

      in_a = fillings(a(i), momentum(i), by)
      in_b = fillings(merge(b(i), 0, n_sides == 2), momentum(i), by)
      if (in_a%two_j_max + in_b%two_j_max == 0) cycle  ! It is closed or empty.
      if (n_open == max_open) return
      n_open = n_open + 1
      offset_a(n_open) = in_a%offset
      offset_b(n_open) = in_b%offset
      total_two_j = total_two_j + (in_a%two_j_max + in_b%two_j_max)
      total_log_states = total_log_states + (in_a%log_states + in_b%log_states)
    end do
    if (surplus /= 0 .or. total_log_states > max_log_states) return

    ! A grid of K angles is exact if J_max + max_m < 2K. The largest grid serves all the rest of
    ! the range too, because fewer than one state in 1e22 then has M >= 2K - max_m.
    blocks = 1
    do while (4 * min_grid * blocks <= total_two_j + 2 * max_m)
      blocks = 2 * blocks
    end do
    grid = min_grid * min(blocks, max_grid / min_grid)  ! A known multiple of 16 gets vectorized.

    ! One loop over four subshells is faster than a loop for each, even if fewer are open. So any
    ! further subshells are first multiplied into a copy of the weight.
    if (n_open <= 4) then
      total = sum_of_four(weight, offset_a, offset_b, grid)
    else
      copy(grid:2 * grid - 1) = weight(grid:2 * grid - 1)
      do i = 5, n_open
        do q = 0, grid - 1
          copy(grid + q) = copy(grid + q) &
            * (chi(offset_a(i) + grid + q) * chi(offset_b(i) + grid + q))
        end do
      end do
      total = sum_of_four(copy, offset_a, offset_b, grid)
    end if
    if (total < 1e18_real64) total = real(int(total + 0.5_real64, int64), real64)
  end function weighted_sum

  ! Return the sum over a grid of the weight times the chi at four offsets for each side.
  pure real(real64) function sum_of_four(weight, a, b, grid)
    real(real64), intent(in) :: weight(min_grid:last_angle)
    integer, intent(in) :: a(4), b(4), grid
    real(real64) :: sums(0:1)  ! Two sums let the processor take two angles at once.
    integer :: pair, k, q
    sums = 0
    do pair = grid, 2 * grid - 1, 2
      do k = 0, 1
        q = pair + k
        sums(k) = sums(k) + weight(q) &
          * ((chi(a(1) + q) * chi(a(2) + q)) * (chi(a(3) + q) * chi(a(4) + q))) &
          * ((chi(b(1) + q) * chi(b(2) + q)) * (chi(b(3) + q) * chi(b(4) + q)))
      end do
    end do
    sum_of_four = sums(0) + sums(1)
  end function sum_of_four

  ! Fill in one subshell, and give it the next rows of chi.
  subroutine fill_subshell(by, momentum, capacity, next_row)
    integer, intent(in) :: by, momentum, capacity
    integer, intent(inout) :: next_row
    real(real64) :: log_states
    integer :: n, two_j_max
    capacities(momentum, by) = capacity
    log_states = 0
    do n = 0, capacity / 2
      two_j_max = n * (capacity - n)
      if (by == by_l) two_j_max = (two_j_max + 1) / 2
      fillings(n, momentum, by) = filling(next_row * row_length, two_j_max, log_states)
      fillings(capacity - n, momentum, by) = fillings(n, momentum, by)
      log_states = log_states + log(real(capacity - n, real64) / (n + 1))
      next_row = next_row + 1
    end do
  end subroutine fill_subshell

  ! Fill in the tables for angle number q of a grid.
  subroutine fill_angle(grid, q)
    integer, intent(in) :: grid, q
    real(real64) :: sines(0:2 * max_l + 2)  ! sin(i t/2)
    real(real64) :: lower(0:2 * max_l + 2)  ! chi of n electrons with j = l - 1/2
    real(real64) :: upper(0:2 * max_l + 2)  ! the same with j = l + 1/2
    integer :: i, rank, two_m, l, n, capacity, most
    do i = 0, 2 * max_l + 2
      sines(i) = sine(i * (2 * q + 1), grid)
    end do
    do rank = 1, max_rank
      line_weight(grid + q, rank) = 2 * sines(2 * rank + 1) * sines(1) / grid
    end do
    do two_m = 0, max_rank + 1
      state_weight(grid + q, two_m) = sine(two_m * (2 * q + 1) + 2 * grid, grid) / grid  ! cos(M t)
    end do
    upper = 1
    do l = 0, max_l
      lower = upper
      ! The chi of one j is a Gaussian binomial coefficient, which is a ratio of sines.
      capacity = 2 * l + 2
      do n = 1, l + 1
        upper(n) = upper(n - 1) * sines(capacity + 1 - n) / sines(n)
      end do
      do n = 0, l + 1
        upper(capacity - n) = upper(n)
        chi(fillings(n, 2 * l + 1, by_two_j)%offset + grid + q) = upper(n)
      end do
      ! The electrons of l are shared in every way between its two j.
      do n = 0, 2 * l + 1
        most = min(n, 2 * l)
        chi(fillings(n, l, by_l)%offset + grid + q) = sum(lower(0:most) * upper(n:n - most:-1))
      end do
    end do
  end subroutine fill_angle

  ! Return sin(pi step / (4 grid)). The angle is reduced as an integer, which loses no digits.
  pure real(real64) function sine(step, grid)
    integer, intent(in) :: step, grid
    real(real64), parameter :: pi = 3.14159265358979323846_real64
    integer :: half_turn, reduced
    half_turn = 4 * grid
    reduced = mod(step, half_turn)
    reduced = min(reduced, half_turn - reduced)
    sine = sin(pi * reduced / half_turn)
    if (mod(step / half_turn, 2) == 1) sine = -sine
  end function sine
end module termdb
