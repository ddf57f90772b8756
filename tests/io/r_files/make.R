# Writes the files of this folder: Rscript make.R, with the packages Matrix and igraph.
suppressMessages({library(Matrix); library(igraph)})
web <- matrix(c(2, 0, 0, 1, 0, 0, 0, 3, 0, 5, NA, 0), 3,
              dimnames = list(c("rose", "thym\u00e9", "sage"), c("bee", "fly", "ant", "moth")))
saveRDS(web, "web.rds", compress = FALSE)
links <- data.frame(from = factor(c("Cy", "Ann", "Bo", "NA")), to = c("Ann", "Bo", "Cy", "Cy"),
                    weight = c(1, 2, 0, 4), date = as.Date("2024-01-30") + 0:3)
people <- data.frame(club = factor(c("go", NA, "chess", "go")), row.names = c("Ann", "Bo", "Cy", "NA"))
people$notes <- list(1, 2:3, "a", NULL)
clubs <- c(Ann = 1L, Bo = 2L, Cy = NA)
arms <- data.frame(arm = rep(c("drug", "placebo"), each = 10), cured = rep(c(TRUE, FALSE, TRUE, FALSE), c(8, 2, 3, 7)))
spikes <- data.frame(unit = c("a", "b", "a"), time = c(0.25, 0.5, 1.75))
trains <- list(a = c(0.25, 1.75, 2.5), b = c(0.5, 0.75))
onsets <- c(1.5, 4.25)
arcs <- sparseMatrix(c(1, 2, 4), c(2, 3, 1), x = c(1, 2, 3), dims = c(5, 5), dimnames = rep(list(letters[1:5]), 2))
pairs <- cbind(c(1, 2, 3, 7), c(2, 3, 7, 9))
stack <- array(c(web, web * 0 + 1), c(3, 4, 2), c(dimnames(web), list(c("may", "june"))))
forms <- list(triplets = as(arcs, "TsparseMatrix"), rows = as(arcs, "RsparseMatrix"),
              half = forceSymmetric(arcs + t(arcs)), pattern = as(arcs, "nMatrix"))
friends <- graph_from_data_frame(links[1:3], vertices = data.frame(name = c("Ann", "Bo", "Cy", "NA", "Di"), club = c("go", "go", "chess", "go", NA)))
visits <- graph_from_incidence_matrix(web[, 1:3])
ring <- make_ring(4)
run <- function() stop("never called")
save(links, people, clubs, arms, spikes, trains, onsets, arcs, pairs, stack, forms, friends, visits, ring, run,
     file = "study.RData", compress = "xz")
save(web, onsets, file = "old.rda", version = 2, ascii = TRUE)
saveRDS(1:2e9, "long.rds")
saveRDS(run, "function.rds")
