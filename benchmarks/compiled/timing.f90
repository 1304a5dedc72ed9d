! Time one method on the arrays of input.txt. Print the seconds per array, and then its results.
program timing
  use methods
  use termdb
  implicit none
  integer, parameter :: max_count = 8
  integer, allocatable :: counts(:), l(:, :), a(:, :), b(:, :)
  double precision, allocatable :: lines(:)
  procedure(edgeworth), pointer :: chosen
  character(20) :: name
  double precision :: start, now
  integer :: unit, n_arrays, passes, k, i, n

  open (newunit=unit, file='input.txt', action='read')
  call read_subshells(unit)
  read (unit, *) n_arrays
  allocate (counts(n_arrays), lines(n_arrays))
  allocate (l(max_count, n_arrays), a(max_count, n_arrays), b(max_count, n_arrays))
  do k = 1, n_arrays
    read (unit, *) counts(k), (l(i, k), a(i, k), b(i, k), i=1, counts(k))
  end do
  call get_command_argument(1, name)
  chosen => termdb_lines
  if (name == 'edgeworth') chosen => edgeworth
  if (name == 'convolution') chosen => convolution
  call termdb_init()

  call cpu_time(start)
  now = start
  passes = 0
  do while (now - start < 0.1d0)
    do k = 1, n_arrays
      n = counts(k)
      lines(k) = chosen(l(:n, k), a(:n, k), b(:n, k), 1)
    end do
    passes = passes + 1
    call cpu_time(now)
  end do
  print '(es25.17)', (now - start) / passes / n_arrays, lines
end program
