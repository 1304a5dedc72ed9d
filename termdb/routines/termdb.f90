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

  integer, parameter :: max_l = 12, max_rank = 10, max_open = 50
  real(real64), parameter :: max_log_states = log(1e180_real64)
  ! The grids have K = 16, 32, ... 512 angles, and each is stored at the indices K ... 2K - 1.
  integer, parameter :: min_grid = 16, max_grid = 512, last_angle = 2 * max_grid - 1

  ! The tables have a row for each l^n, and then for each j^n with j = l + 1/2, up to half full.
  integer, parameter :: rows_of_l = (max_l + 1) * (max_l + 2)
  integer, parameter :: last_row = rows_of_l + (max_l + 1) * (max_l + 4) / 2 - 1
  integer :: two_j_max(0:last_row)
  real(real64) :: log_states(0:last_row)
  real(real64) :: chi(min_grid:last_angle, 0:last_row)
  real(real64) :: line_weight(min_grid:last_angle, max_rank)         ! For a rank, gives the lines.
  real(real64) :: state_weight(min_grid:last_angle, 0:max_rank + 1)  ! For 2M, gives P(M).
  logical :: ready = .false.

contains

  subroutine termdb_init()
    integer :: grid, q, l, n, row
    if (ready) return
    grid = min_grid
    do while (grid <= max_grid)
      do q = 0, grid - 1
        call fill_angle(grid, q)
      end do
      grid = 2 * grid
    end do
    two_j_max = 0
    log_states = 0
    do l = 0, max_l
      do n = 1, 2 * l + 1
        row = row_of_l(l) + n
        two_j_max(row) = (n * (4 * l + 2 - n) + mod(n, 2)) / 2
        log_states(row) = log_states(row - 1) + log(real(4 * l + 3 - n, real64) / n)
      end do
      do n = 1, l + 1
        row = row_of_j(l) + n
        two_j_max(row) = n * (2 * l + 2 - n)
        log_states(row) = log_states(row - 1) + log(real(2 * l + 3 - n, real64) / n)
      end do
    end do
    ready = .true.
  end subroutine termdb_init

  pure real(real64) function termdb_levels(l, n)
    integer, intent(in) :: l(:), n(:)
    termdb_levels = -1
    if (size(n) == size(l)) termdb_levels = count_levels(.false., l, n, 0)
  end function termdb_levels

  pure real(real64) function termdb_lines(l, a, b, rank)
    integer, intent(in) :: l(:), a(:), b(:), rank
    termdb_lines = count_lines(.false., l, a, b, rank)
  end function termdb_lines

  pure real(real64) function termdb_lines_jj(two_j, a, b, rank)
    integer, intent(in) :: two_j(:), a(:), b(:), rank
    termdb_lines_jj = count_lines(.true., two_j, a, b, rank)
  end function termdb_lines_jj

  pure real(real64) function count_lines(jj, momentum, a, b, rank) result(lines)
    logical, value :: jj
    integer, intent(in) :: momentum(:), a(:), b(:), rank
    lines = -1
    if (size(a) /= size(momentum) .or. size(b) /= size(momentum)) return
    if (rank < 1 .or. rank > max_rank) return
    lines = weighted_sum(jj, momentum, a, b, 2, line_weight(:, rank), rank + 1)
    if (lines < 0 .or. any(a /= b)) return
    ! Within one configuration each line came twice, and a level with 2J >= rank met itself.
    lines = aint((lines - count_levels(jj, momentum, a, rank)) / 2)
  end function count_lines

  ! Count the levels with 2J >= min_two_j. They are as many as the states at the lowest such M.
  pure real(real64) function count_levels(jj, momentum, n, min_two_j) result(levels)
    logical, value :: jj
    integer, intent(in) :: momentum(:), n(:), min_two_j
    integer :: two_m
    two_m = min_two_j + mod(min_two_j + count(btest(n, 0)), 2)
    levels = weighted_sum(jj, momentum, n, n, 1, state_weight(:, two_m), (two_m + 1) / 2)
  end function count_levels

  ! Return the sum of weight times chi over a grid, or -1 for bad input. The weight picks out values
  ! of M up to max_m. The chi is that of side a, times that of side b if n_sides is 2. `momentum`
  ! holds 2j if `jj` is true, and else l.
  pure real(real64) function weighted_sum(jj, momentum, a, b, n_sides, weight, max_m) result(total)
    logical, value :: jj
    integer, value :: n_sides, max_m
    integer, intent(in) :: momentum(:), a(:), b(:)
    real(real64), intent(in) :: weight(min_grid:last_angle)
    integer :: row_a(max_open), row_b(max_open)
    integer :: i, q, l, capacity, row, in_a, in_b, n_open, total_two_j, blocks, grid
    integer(int64) :: surplus
    real(real64) :: total_log_states, term(0:max_grid - 1), sums(2)

    total = -1
    if (.not. ready) return
    n_open = 0
    total_two_j = 0
    surplus = 0
    total_log_states = 0
    row_a(1) = 0  ! These rows serve if no subshell is open.
    row_b(1) = 0
    do i = 1, size(momentum)
      if (jj) then
        l = momentum(i) / 2
        if (l < 0 .or. l > max_l .or. mod(momentum(i), 2) /= 1) return
        capacity = 2 * l + 2
        row = row_of_j(l)
      else
        l = momentum(i)
        if (l < 0 .or. l > max_l) return
        capacity = 4 * l + 2
        row = row_of_l(l)
      end if
      if (min(a(i), b(i)) < 0 .or. max(a(i), b(i)) > capacity) return
      surplus = surplus + (a(i) - b(i))

      ! Holes count like electrons, and a closed or empty subshell has chi = 1.
      in_a = min(a(i), capacity - a(i))
      in_b = min(b(i), capacity - b(i))
      if (n_sides == 1) in_b = 0
      if (in_a + in_b == 0) cycle
      if (n_open == max_open) return
      n_open = n_open + 1
      row_a(n_open) = row + in_a
      row_b(n_open) = row + in_b
      total_two_j = total_two_j + two_j_max(row + in_a) + two_j_max(row + in_b)
      total_log_states = total_log_states + (log_states(row + in_a) + log_states(row + in_b))
    end do
    if (surplus /= 0 .or. total_log_states > max_log_states) return

    ! A grid of K angles is exact if J_max + max_m < 2K. The largest grid serves all the rest of
    ! the range too, because fewer than one state in 1e22 then has M >= 2K - max_m.
    blocks = 1
    do while (4 * min_grid * blocks <= total_two_j + 2 * max_m)
      blocks = 2 * blocks
    end do
    grid = min_grid * min(blocks, max_grid / min_grid)  ! A known multiple of 16 gets vectorized.

    do q = 0, grid - 1
      term(q) = weight(grid + q) * chi(grid + q, row_a(1)) * chi(grid + q, row_b(1))
    end do
    do i = 2, n_open
      do q = 0, grid - 1
        term(q) = term(q) * (chi(grid + q, row_a(i)) * chi(grid + q, row_b(i)))
      end do
    end do
    sums = 0  ! These additions need not wait for each other.
    do q = 0, grid - 1, 8
      sums = sums + ((term(q:q + 1) + term(q + 2:q + 3)) + (term(q + 4:q + 5) + term(q + 6:q + 7)))
    end do
    total = sums(1) + sums(2)
    if (total < 1e15_real64) then
      total = real(int(total + 0.5_real64, int64), real64)
    else
      total = aint(total)
    end if
  end function weighted_sum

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
        chi(grid + q, row_of_j(l) + n) = upper(n)
      end do
      ! The electrons of l are shared in every way between its two j.
      do n = 0, 2 * l + 1
        most = min(n, 2 * l)
        chi(grid + q, row_of_l(l) + n) = sum(lower(0:most) * upper(n:n - most:-1))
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

  ! Return the row of the empty subshell l.
  pure integer function row_of_l(l)
    integer, intent(in) :: l
    row_of_l = l * (l + 1)
  end function row_of_l

  ! Return the row of the empty subshell j = l + 1/2.
  pure integer function row_of_j(l)
    integer, intent(in) :: l
    row_of_j = rows_of_l + l * (l + 3) / 2
  end function row_of_j
end module termdb
