! Answer the requests on standard input. tests/routines/test_routines.py describes them.
program driver
  use termdb
  implicit none
  character :: function
  integer :: count, rank, status
  integer :: table(3, 1000)  ! Its rows are not contiguous in memory, as a caller's may not be.
  do
    read (*, *, iostat=status) function, count, rank, table(1, :count), table(2, :count), &
      table(3, :count)
    if (status /= 0) exit
    associate (momentum => table(1, :count), a => table(2, :count), b => table(3, :count))
      if (function == 'i') call termdb_init()
      if (function == 'n') print '(f0.1)', termdb_levels(momentum, a)
      if (function == 'l') print '(f0.1)', termdb_lines(momentum, a, b, rank)
      if (function == 'j') print '(f0.1)', termdb_lines_jj(momentum, a, b, rank)
    end associate
  end do
end program driver
